"""Who holds a programme's shares on a day. Only the holdings that are shown are worked out."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet, Subquery

from esop.models import Programme
from holdings.models import Case, Entry, Holding
from holdings.rules.ledger import UNDER_RECALL, Party, balances, of_party
from holdings.rules.locks import Position, position
from holdings.selectors.ledger import (
    by_holding,
    entries_of,
    lock_clock,
    moves_in,
    net_shares,
    standing_holdings,
    summed,
    withheld_from,
)

FIGURES = ("locked", "free", "under_recall", "total", "derived", "inherited")


@dataclass
class Register:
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
        return standing_holdings().filter(programme=self.programme, acquired_on__lte=self.day)

    def positions(self, holding_ids: Collection[int]) -> dict[int, Position]:
        clock, day = lock_clock(self.programme), self.day
        held = by_holding(balances(moves_in(Entry.objects.filter(holding__in=holding_ids)), day))
        return {pk: position(held[pk], clock, day, self.withheld_from.get(pk)) for pk in holding_ids}

    def figure(self, name: str) -> Subquery:
        """One of the `FIGURES` of each holding's `Position` in SQL, to sort by."""
        clock, waiting = lock_clock(self.programme), defaultdict(list)
        for holding, since in self.withheld_from.items():
            waiting[clock.shortest_running(since)].append(holding)

        def counted(side: str) -> Q:
            def among(*parties: str) -> Q:
                return Q(**{f"{side}__in": parties})

            locked = Q(**{f"{side}_lock__gte": clock.shortest_running(self.day)})
            for shortest, holdings in waiting.items():
                locked |= Q(holding__in=holdings, **{f"{side}_lock__gte": shortest})
            return {
                "locked": among(Party.HOLDER) & locked,
                "free": among(Party.HOLDER) & ~locked,
                "under_recall": among(*UNDER_RECALL),
                "total": among(Party.HOLDER, *UNDER_RECALL),
                "derived": among(Party.HOLDER, *UNDER_RECALL) & Q(derived=True),
                "inherited": among(Party.HEIRS),
            }[name]

        return net_shares(Entry.objects.filter(day__lte=self.day), counted("target"), counted("source"))


def register(programme: Programme, day: date) -> Register:
    since, clock = (
        withheld_from(Case.objects.filter(holding__programme=programme), day),
        lock_clock(programme),
    )
    held = by_holding(balances(summed(entries_of(programme)), day))
    union, company = (
        position(of_party(held[None], party), clock, day) for party in (Party.UNION, Party.COMPANY)
    )
    found = Register(programme, day, since, position(held[0], clock, day), union, company)
    # The sum takes every lock that has run out as free, but an undecided case keeps some back.
    found.holders.withheld = withheld = sum(each.withheld for each in found.positions(since).values())
    found.holders.locked += withheld
    found.holders.free -= withheld
    return found
