"""The calendar of releases, and who is on each list."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet, Sum

from common.rules.dates import ONE_DAY
from esop.models import Programme
from holdings.models import Case, Entry, Holding, Posting
from holdings.models.ledger import PARTIES
from holdings.rules.ledger import FREE, Account, Party, available
from holdings.rules.locks import LockClock
from holdings.selectors.ledger import (
    entries_of,
    lock_clock,
    moves_in,
    running_programmes,
    standing_entries,
    withheld_from,
)
from people.models import Company, Person

RELEASABLE = (Party.HOLDER, Party.UNION, Party.COMPANY)


@dataclass
class Tranche:
    programme: Programme
    lock: int
    clock: LockClock
    # Not yet recorded as released, and not kept back.
    waiting: int = 0
    withheld: int = 0
    released: int = 0

    @property
    def locked_until(self) -> date:
        return self.clock.locked_until(self.lock)

    @property
    def free_on(self) -> date:
        return self.locked_until + ONE_DAY

    def is_due(self, day: date) -> bool:
        return bool(self.waiting) and not self.clock.is_locked(self.lock, day)


def _net_by_lock(entries: QuerySet[Entry], parties: tuple[str, ...]) -> dict[int, int]:
    found: dict[int, int] = defaultdict(int)
    keys = ("source", "source_lock", "target", "target_lock")
    for source, source_lock, target, target_lock, total in (
        entries.order_by().values_list(*keys).annotate(total=Sum("shares"))
    ):
        found[source_lock] -= int(total) * (source in parties)
        found[target_lock] += int(total) * (target in parties)
    return found


def tranches(programme: Programme, day: date) -> list[Tranche]:
    """Earliest first."""
    clock, entries = lock_clock(programme), entries_of(programme)
    since = withheld_from(Case.objects.filter(holding__programme=programme), day)
    withheld: dict[int, int] = defaultdict(int)
    for each, shares in available(moves_in(entries.filter(holding__in=since)), day).items():
        withheld[each.lock] += shares * _is_withheld(each, since, clock)
    releases = standing_entries().filter(posting__programme=programme, posting__kind=Posting.Kind.RELEASE)
    released = dict(releases.order_by().values_list("source_lock").annotate(total=Sum("shares")))
    return [
        Tranche(programme, lock, clock, shares - withheld[lock], withheld[lock], int(released.get(lock, 0)))
        for lock, shares in sorted(_net_by_lock(entries, RELEASABLE).items())
        if lock != FREE and (shares or released.get(lock))
    ]


def calendar(company: Company, day: date) -> list[Tranche]:
    found = [each for programme in running_programmes(company) for each in tranches(programme, day)]
    return sorted(found, key=lambda each: each.locked_until)


def _is_withheld(held: Account, since: dict[int, date], clock: LockClock) -> bool:
    event_day = since.get(held.holding or 0)
    return held.party == Party.HOLDER and event_day is not None and clock.is_locked(held.lock, event_day)


def releasable(programme: Programme, lock: int, day: date) -> tuple[dict[Account, int], dict[Account, int]]:
    """The tranche's shares that can be released on that day, and those kept back for a case."""
    clock = lock_clock(programme)
    since = withheld_from(Case.objects.filter(holding__programme=programme), day)
    entries = entries_of(programme)
    moves = moves_in(entries.filter(source_lock=lock) | entries.filter(target_lock=lock))
    ready: dict[Account, int] = {}
    withheld: dict[Account, int] = {}
    for each, shares in available(moves, day).items():
        if each.lock == lock != FREE and each.party in RELEASABLE:
            (withheld if _is_withheld(each, since, clock) else ready)[each] = shares
    return ready, withheld


@dataclass(frozen=True)
class ReleaseLine:
    holding: Holding | None
    party: str
    shares: int
    released_on: date | None = None
    withheld: bool = False

    @property
    def person(self) -> Person | None:
        return self.holding.person if self.holding else None

    @property
    def name(self) -> str:
        return self.person.full_name if self.person else str(dict(PARTIES)[self.party])

    @property
    def sort_key(self) -> str:
        """The union and the company come last."""
        return self.person.sort_key if self.person else "~"


def release_lines(programme: Programme, lock: int, day: date) -> list[ReleaseLine]:
    """Everyone in the tranche: released, to be released, or kept back."""
    totals: dict[tuple[int | None, str, date | None, bool], int] = defaultdict(int)
    for withheld, held in zip((False, True), releasable(programme, lock, day), strict=True):
        for each, shares in held.items():
            totals[each.holding, each.party, None, withheld] += shares
    done = standing_entries().filter(posting__programme=programme, posting__kind=Posting.Kind.RELEASE)
    for holding, party, when, shares in done.filter(source_lock=lock).values_list(
        "holding", "source", "day", "shares"
    ):
        totals[holding, party, when, False] += shares
    holdings = {each.pk: each for each in programme.holdings.select_related("person")}
    lines = [
        ReleaseLine(holdings.get(holding or 0), party, shares, when, withheld)
        for (holding, party, when, withheld), shares in totals.items()
    ]
    return sorted(lines, key=lambda line: line.sort_key)
