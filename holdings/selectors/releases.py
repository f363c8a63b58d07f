"""The calendar of releases, and who is on each list."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from common.rules.dates import ONE_DAY
from esop.models import Programme
from holdings.models import Case, Entry, Holding, Posting
from holdings.rules.ledger import FREE, Account, Party, available, balances, of_party
from holdings.rules.locks import LockClock
from holdings.selectors.ledger import (
    entries_of,
    lock_clock,
    moves_in,
    net_shares,
    posted_as,
    running_programmes,
    standing_entries,
    standing_holdings,
    summed,
    withheld_from,
)
from people.models import Company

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


def tranches(programme: Programme, day: date) -> list[Tranche]:
    """Earliest first."""
    clock = lock_clock(programme)
    since = withheld_from(Case.objects.filter(holding__programme=programme), day)
    held, withheld, released = Counter[int](), Counter[int](), Counter[int]()
    for each, shares in of_party(balances(summed(entries_of(programme))), *RELEASABLE).items():
        held[each.lock] += shares
    for each, shares in available(moves_in(Entry.objects.filter(holding__in=since)), day).items():
        withheld[each.lock] += shares * _is_withheld(each, since, clock)
    undone = posted_as(Posting.Kind.REVERSAL, programme=programme, case=None, distribution=None)
    for entries in (
        posted_as(Posting.Kind.RELEASE, programme=programme),
        undone.filter(reverses__posting__kind=Posting.Kind.RELEASE),
    ):
        for move in summed(entries):
            released[move.source_lock] += move.shares
    return [
        Tranche(programme, lock, clock, held[lock] - withheld[lock], withheld[lock], released[lock])
        for lock in sorted(held + released)
        if lock != FREE
    ]


def calendar(company: Company, day: date) -> list[Tranche]:
    found = [each for programme in running_programmes(company) for each in tranches(programme, day)]
    return sorted(found, key=lambda each: each.locked_until)


def _is_withheld(held: Account, since: dict[int, date], clock: LockClock) -> bool:
    event_day = since.get(held.holding or 0)
    return held.party == Party.HOLDER and event_day is not None and clock.is_locked(held.lock, event_day)


def releasable(
    programme: Programme, lock: int, day: date, holding_ids: Collection[int] | None = None
) -> tuple[dict[Account, int], dict[Account, int]]:
    """The tranche's shares that can be released on that day, and those kept back for a case."""
    clock = lock_clock(programme)
    since = withheld_from(Case.objects.filter(holding__programme=programme), day)
    moves = moves_in(entries_of(programme, holding_ids).filter(Q(source_lock=lock) | Q(target_lock=lock)))
    ready: dict[Account, int] = {}
    withheld: dict[Account, int] = {}
    for each, shares in available(moves, day).items():
        if each.lock == lock != FREE and each.party in RELEASABLE:
            (withheld if _is_withheld(each, since, clock) else ready)[each] = shares
    return ready, withheld


@dataclass
class ReleaseLine:
    """One owner's part of a tranche."""

    waiting: int = 0
    withheld: int = 0
    released: int = 0
    released_on: date | None = None

    @property
    def shares(self) -> int:
        return self.waiting + self.withheld + self.released


def release_lines(
    programme: Programme, lock: int, day: date, holding_ids: Collection[int] | None = None
) -> defaultdict[int | str, ReleaseLine]:
    """By holding id, and by party for the union and the company. Only `holding_ids` are right, if given."""
    lines: defaultdict[int | str, ReleaseLine] = defaultdict(ReleaseLine)
    ready, withheld = releasable(programme, lock, day, holding_ids)
    for each, shares in ready.items():
        lines[each.holding or each.party].waiting += shares
    for each, shares in withheld.items():
        lines[each.holding or each.party].withheld += shares
    done = standing_entries() & entries_of(programme, holding_ids)
    for move in moves_in(done.filter(posting__kind=Posting.Kind.RELEASE, source_lock=lock)):
        line = lines[move.holding or move.source]
        line.released += move.shares
        line.released_on = max(move.day, line.released_on or move.day)
    return lines


def holders_in(tranche: Tranche) -> QuerySet[Holding]:
    """Those with shares in it, released or not. `in_tranche` counts them, to filter and sort by."""
    arriving = Q(target=Party.HOLDER, target_lock=tranche.lock)
    released = Q(target=Party.HOLDER, target_lock=FREE)
    leaving = Q(source=Party.HOLDER, source_lock=tranche.lock) & ~released
    entries = entries_of(tranche.programme).values("holding")
    holdings = standing_holdings().alias(in_tranche=net_shares(Entry.objects.all(), arriving, leaving))
    emptied = holdings.filter(pk__in=entries.filter(leaving), in_tranche=0)
    return holdings.filter(pk__in=entries.filter(arriving, source__in=Party)).exclude(pk__in=emptied)
