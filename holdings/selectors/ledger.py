"""Balances and positions on any day."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import BigIntegerField, Exists, Expression, F, Min, OuterRef, Q, QuerySet, Sum, When
from django.db.models import Case as SqlCase

from esop.models import Programme
from holdings.models import Case, Distribution, Entry, Holding, Posting
from holdings.models.ledger import MOVE_FIELDS
from holdings.rules.ledger import Account, Move, Party, balances, of_party
from holdings.rules.locks import LockClock, Position, position
from holdings.rules.remedies import MILD
from people.models import Company

ACQUISITIONS = (Posting.Kind.ISSUE, Posting.Kind.REDISTRIBUTION)
POOLS = (Party.COMPANY, Party.UNION)


def lock_clock(programme: Programme) -> LockClock:
    return LockClock(programme.expected_lock_start, expected=programme.lock_start is None)


def running_programmes(company: Company) -> QuerySet[Programme]:
    return Programme.objects.filter(company=company, status=Programme.Status.CLOSED)


def standing_entries() -> QuerySet[Entry]:
    """Neither a reversal nor reversed."""
    # Told apart by sign: SQLite would answer `reverses=None` from that column's index, once for each holding.
    return Entry.objects.filter(Q(shares__gt=0) | Q(amount__gt=0), reversal=None)


def standing_holdings() -> QuerySet[Holding]:
    """Leaves out those entered by mistake and reversed."""
    acquired = standing_entries().filter(holding=OuterRef("pk"), posting__kind__in=ACQUISITIONS)
    return Holding.objects.filter(Exists(acquired))


def standing_distributions(company: Company) -> QuerySet[Distribution]:
    return Distribution.objects.filter(company=company, reverses=None, reversal=None)


def entries_of(programme: Programme, holding_ids: Collection[int] | None = None) -> QuerySet[Entry]:
    """All of them, or those of these holdings and of the company's and the union's accounts."""
    entries = Entry.objects.filter(posting__programme=programme)
    if holding_ids is None:
        return entries
    return entries.filter(Q(holding__in=holding_ids) | Q(source__in=POOLS) | Q(target__in=POOLS))


def moves_in(entries: QuerySet[Entry]) -> list[Move]:
    return [Move(*row) for row in entries.order_by().values_list(*MOVE_FIELDS)]


def balances_on(entries: QuerySet[Entry], day: date, owner: Expression | None = None) -> dict[Account, int]:
    """Added up by the database, for a whole register."""
    entries = entries.annotate(owner=owner or F("holding"))
    keys = ("owner", "source", "target", "source_lock", "target_lock", "derived")
    rows = entries.filter(day__lte=day).order_by().values_list(*keys).annotate(total=Sum("shares"))
    return balances(
        Move(day, holding, source, target, int(total), source_lock, target_lock, derived)
        for holding, source, target, source_lock, target_lock, derived, total in rows
    )


def by_holding(held: dict[Account, int]) -> dict[int | None, dict[Account, int]]:
    grouped: dict[int | None, dict[Account, int]] = defaultdict(dict)
    for each, shares in held.items():
        grouped[each.holding][each] = shares
    return grouped


def withheld_from(cases: QuerySet[Case], day: date) -> dict[int, date]:
    """For each holding, the earliest event that could cost it shares and was undecided on that day."""
    undecided = Q(status=Case.Status.OPEN) | Q(decision__decided_on__gt=day)
    waiting = cases.filter(undecided, day__lte=day).exclude(remedy__in=MILD).order_by()
    return dict(waiting.values_list("holding").annotate(first=Min("day")))


def position_of(holding: Holding, day: date) -> Position:
    held = by_holding(balances_on(holding.entries.all(), day))[holding.pk]
    since = withheld_from(holding.cases.all(), day).get(holding.pk)
    return position(held, lock_clock(holding.programme), day, since)


@dataclass(frozen=True)
class RegisterLine:
    holding: Holding
    position: Position


@dataclass(frozen=True)
class Register:
    """The totals cost the same for any number of holders. The lines are read only when asked for."""

    programme: Programme
    day: date
    withheld_from: dict[int, date]
    holders: Position
    union: Position
    company: Position

    @property
    def total(self) -> int:
        return self.holders.total + self.holders.inherited + self.union.total + self.company.total

    @property
    def holdings(self) -> QuerySet[Holding]:
        holdings = standing_holdings().filter(programme=self.programme, acquired_on__lte=self.day)
        return (
            holdings.select_related("person")
            .prefetch_related("person__company")
            .order_by("person__sort_key", "pk")
        )

    def lines(self, holdings: Iterable[Holding] | None = None) -> list[RegisterLine]:
        clock, day = lock_clock(self.programme), self.day
        held = by_holding(balances_on(entries_of(self.programme), day))
        return [
            RegisterLine(each, position(held[each.pk], clock, day, self.withheld_from.get(each.pk)))
            for each in (self.holdings if holdings is None else holdings)
        ]


def register(programme: Programme, day: date) -> Register:
    since, clock = (
        withheld_from(Case.objects.filter(holding__programme=programme), day),
        lock_clock(programme),
    )
    # Only a holding with an undecided case needs its own account. The rest are added up as one.
    owner = When(holding__in=list(since), then=F("holding"))
    held = by_holding(
        balances_on(entries_of(programme), day, SqlCase(owner, default=0, output_field=BigIntegerField()))
    )
    pools = held.pop(None, {})
    union, company = (position(of_party(pools, party), clock, day) for party in (Party.UNION, Party.COMPANY))
    holders = added(position(lots, clock, day, since.get(holding or 0)) for holding, lots in held.items())
    return Register(programme, day, since, holders, union, company)


def added(positions: Iterable[Position]) -> Position:
    total = Position()
    for each in positions:
        for name, shares in vars(each).items():
            setattr(total, name, getattr(total, name) + shares)
    return total


def pool_balances(programme: Programme, day: date) -> dict[Account, int]:
    return of_party(balances_on(entries_of(programme, ()), day), *POOLS)
