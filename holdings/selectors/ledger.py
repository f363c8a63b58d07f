"""The entries and holdings that stand, and their balances on any day."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import (
    Min,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
)

from esop.models import Programme
from holdings.models import Case, Distribution, Entry, Holding, Posting
from holdings.models.ledger import ALIKE, MOVE_FIELDS
from holdings.rules.ledger import Account, Move, Party, balances, of_party
from holdings.rules.locks import LockClock, Position, position
from holdings.rules.remedies import MILD
from people.models import Company

ACQUISITIONS = (Posting.Kind.ISSUE, Posting.Kind.REDISTRIBUTION)
POOLS = (Party.COMPANY, Party.UNION)
# With more holdings than this, a write that reaches them all takes seconds, and runs as a job.
MOST_AT_ONCE = 2000


def lock_clock(programme: Programme) -> LockClock:
    return LockClock(programme.expected_lock_start, expected=programme.lock_start is None)


def running_programmes(company: Company) -> QuerySet[Programme]:
    return Programme.objects.filter(company=company, status=Programme.Status.CLOSED)


def standing_entries() -> QuerySet[Entry]:
    """Neither a reversal nor reversed."""
    # Told apart by sign: SQLite would answer `reverses=None` from that column's index, once for each holding.
    return Entry.objects.filter(Q(shares__gt=0) | Q(amount__gt=0), reversal=None)


def posted_as(*kinds: str, **posting: Any) -> QuerySet[Entry]:
    """The entries of postings of these kinds. As a subquery, so that the database starts from the few postings."""
    return Entry.objects.filter(posting__in=Posting.objects.filter(kind__in=kinds, **posting)).order_by()


def standing_holdings() -> QuerySet[Holding]:
    """Leaves out those entered by mistake and reversed."""
    reversals = posted_as(Posting.Kind.REVERSAL, case=None, distribution=None)
    return Holding.objects.exclude(
        pk__in=reversals.filter(reverses__posting__kind__in=ACQUISITIONS).values("holding")
    )


def standing_distributions(company: Company) -> QuerySet[Distribution]:
    return Distribution.objects.filter(company=company, reverses=None, reversal=None)


def entries_of(programme: Programme, holding_ids: Collection[int] | None = None) -> QuerySet[Entry]:
    """All of them, or those of these holdings and of the company's and the union's accounts."""
    entries = Entry.objects.filter(posting__in=programme.postings.all())
    if holding_ids is None:
        return entries
    # Each is a look-up in the index of totals, which has the source before the target.
    given, taken = entries.filter(source__in=POOLS), entries.filter(source__in=Party, target__in=POOLS)
    return Entry.objects.filter(Q(holding__in=holding_ids) | Q(pk__in=given) | Q(pk__in=taken))


def moves_in(entries: QuerySet[Entry]) -> list[Move]:
    return [Move(*row) for row in entries.order_by().values_list(*MOVE_FIELDS)]


def summed(entries: QuerySet[Entry]) -> list[Move]:
    """Added up by the database, as if one holding had all that the holders have."""
    rows = entries.order_by().values("posting", *ALIKE).annotate(total=Sum("shares"))
    return [Move(holding=0, shares=row["total"], **{name: row[name] for name in ALIKE}) for row in rows]


def net_shares(entries: QuerySet[Entry], arriving: Q, leaving: Q) -> Subquery:
    """Of each holding in a queryset."""
    net = Sum("shares", filter=arriving, default=0) - Sum("shares", filter=leaving, default=0)
    own = entries.filter(holding=OuterRef("pk")).order_by().values("holding")
    return Subquery(own.annotate(net=net).values("net"))


def totals(path: str) -> dict[str, Subquery]:
    """The shares and the amount of each record in a queryset. `path` leads from an entry to that record."""
    own = Entry.objects.filter(**{path: OuterRef("pk")}).order_by().values(path)
    return {name: Subquery(own.annotate(total=Sum(name)).values("total")) for name in ("shares", "amount")}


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


def pool_positions(programme: Programme, day: date) -> tuple[Position, Position]:
    """The union's and the company's."""
    held, clock = balances(moves_in(entries_of(programme, ())), day), lock_clock(programme)
    return position(of_party(held, Party.UNION), clock, day), position(
        of_party(held, Party.COMPANY), clock, day
    )


def is_large(company: Company) -> bool:
    return Holding.objects.filter(programme__company=company).count() > MOST_AT_ONCE
