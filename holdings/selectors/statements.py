"""One holding as its holder sees it, and what leaving would mean."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from common.rules.dates import ONE_DAY
from common.wording import Citation, phrase
from esop.rules.terms import Event, LeaverRule, Remedy
from esop.selectors import citations
from esop.step_wording.labels import LABELS
from governance.models import Document
from holdings.models import Case, Entry, Holding, Posting
from holdings.rules import refunds, remedies
from holdings.rules.ledger import FREE, UNDER_RECALL, Party, balances, of_party
from holdings.rules.locks import LockClock, Position, bought, locked_on, position
from holdings.rules.remedies import Outcome
from holdings.selectors.cases import Progress, facts_of, progress
from holdings.selectors.ledger import (
    by_holding,
    lock_clock,
    moves_in,
    standing_entries,
    standing_holdings,
    withheld_from,
)

WAYS_TO_LEAVE = (
    Event.RESIGNED,
    Event.LEFT_BY_AGREEMENT,
    Event.CONTRACT_EXPIRED,
    Event.JOB_LOSS,
    Event.DISMISSAL,
    Event.RETIREMENT,
    Event.INCAPACITY,
    Event.TRANSFER,
    Event.DEATH,
)


@dataclass(frozen=True)
class TimelinePoint:
    locked_until: date
    shares: int
    free: bool
    withheld: bool
    # Shares in earlier tranches: where its bar starts.
    before: int

    @property
    def free_on(self) -> date:
        return self.locked_until + ONE_DAY


@dataclass
class Movement:
    posting: Posting
    shares: int = 0
    amount: int = 0
    # Earned by shares that a decision had already recalled.
    under_recall: bool = False
    # The shares that a dividend or bonus issue was worked out on.
    basis: int = 0

    @property
    def title(self) -> str:
        title = (self.posting.distribution or self.posting).get_kind_display()
        return phrase(_("{title}, on recalled shares"), title=title) if self.under_recall else title

    @property
    def working(self) -> str:
        given = self.posting.distribution
        if given is None:
            return ""
        rate = given.rate if given.in_cash else f"{given.new_shares} ÷ {given.for_held}"
        return phrase("{basis:number} × {rate}", basis=self.basis, rate=rate)


@dataclass(frozen=True)
class Statement:
    holding: Holding
    day: date
    position: Position
    clock: LockClock
    timeline: list[TimelinePoint]
    movements: list[Movement]
    decided_cases: list[tuple[Case, Progress]]
    citations: dict[str, Citation]
    price: int | None

    @property
    def dividends(self) -> int:
        own = (each for each in self.movements if each.posting.kind == Posting.Kind.DIVIDEND)
        return sum(each.amount for each in own if not each.under_recall)

    @property
    def value(self) -> int | None:
        return None if self.price is None else (self.position.locked + self.position.free) * self.price

    @property
    def timeline_shares(self) -> int:
        return sum(each.shares for each in self.timeline)

    @property
    def next_release(self) -> TimelinePoint | None:
        return next((each for each in self.timeline if not each.free and not each.withheld), None)

    @property
    def documents(self) -> list[Document]:
        found = [self.holding.programme.regulation]
        for case, _progress in self.decided_cases:
            found += [case.decision.document if case.decision else None, case.notice]
        return [each for each in found if each]


def statement(holding: Holding, day: date, price: int | None = None) -> Statement:
    clock = lock_clock(holding.programme)
    entries = list(
        standing_entries().filter(holding=holding, day__lte=day).select_related("posting__distribution")
    )
    held = by_holding(balances(entry.move for entry in entries))[holding.pk]
    since = withheld_from(holding.cases.all(), day).get(holding.pk)
    by_lock: dict[int, int] = defaultdict(int)
    for each, shares in of_party(held, Party.HOLDER).items():
        by_lock[each.lock] += shares
    for entry in entries:
        if entry.posting.kind == Posting.Kind.RELEASE:
            by_lock[entry.source_lock] += entry.shares
    timeline: list[TimelinePoint] = []
    for lock in sorted(set(by_lock) - {FREE}):
        past = not clock.is_locked(lock, day)
        unreleased = any(each.lock == lock for each in of_party(held, Party.HOLDER))
        withheld = past and unreleased and since is not None and clock.is_locked(lock, since)
        before = sum(each.shares for each in timeline)
        timeline.append(
            TimelinePoint(clock.locked_until(lock), by_lock[lock], past and not withheld, withheld, before)
        )
    decided = holding.cases.filter(decision__decided_on__lte=day).select_related(
        "decision__document", "notice"
    )
    return Statement(
        holding=holding,
        day=day,
        position=position(held, clock, day, since),
        clock=clock,
        timeline=timeline,
        movements=_movements(entries),
        decided_cases=[(case, progress(case)) for case in decided],
        citations=dict(citations(holding.programme)),
        price=price,
    )


def _movements(entries: list[Entry]) -> list[Movement]:
    found: dict[tuple[object, str], Movement] = {}
    moves = [entry.move for entry in entries]
    for entry in entries:
        given = entry.posting.distribution
        movement = found.setdefault(
            (given or entry.posting, entry.target if given else ""), Movement(entry.posting)
        )
        if given:
            movement.under_recall = entry.target in UNDER_RECALL
            movement.basis = sum(of_party(balances(moves, entry.day - ONE_DAY), entry.target).values())
        movement.shares += entry.shares
        movement.amount += entry.amount
    return list(found.values())


def holdings_in_full() -> QuerySet[Holding]:
    return standing_holdings().select_related(
        "person__company", "programme__company", "programme__regulation"
    )


@dataclass
class Prospect:
    """What the rules give for these ways of leaving."""

    rule: LeaverRule
    events: list[Event] = field(default_factory=list)
    # False when nothing that the rule covers is left by then.
    applies: bool = False
    outcome: Outcome | None = None
    gain: refunds.Gain | None = None
    free: int = 0
    locked: int = 0

    @property
    def ways(self) -> str:
        return " · ".join(str(LABELS[event]) for event in self.events)

    @property
    def verdict(self) -> str:
        return str(LABELS[self.outcome.remedy if self.outcome else self.rule.remedy])

    @property
    def tone(self) -> str:
        return "green" if (self.outcome or self.rule).remedy in remedies.MILD else "yellow"

    @property
    def alternative(self) -> str:
        return str(LABELS[self.rule.alternative]) if self.rule.alternative and self.locked else ""


def if_i_leave(holding: Holding, day: date, price: int | None = None) -> list[Prospect]:
    """The same rule that proposes a real case's remedy, with `day` as the last day employed."""
    terms, prospects = holding.programme.terms, dict[LeaverRule, Prospect]()
    facts = facts_of(holding, terms, Event.RESIGNED, day, day)
    held = of_party(balances(moves_in(holding.entries.all()), day), Party.HOLDER)
    # An expected start is taken as it stands: otherwise no date would ever be free.
    clock = replace(facts.clock, expected=False)
    locked = locked_on(held, clock, day)
    facts = replace(facts, held=held, clock=clock, locked_then=bought(locked))
    for event in WAYS_TO_LEAVE:
        asked = replace(facts, rule=terms.leaver_rule(event))
        applies = remedies.reaches(asked)
        alike = replace(asked.rule, event=Event.LEFT) if applies else LeaverRule(Event.LEFT, Remedy.NONE)
        if alike not in prospects:
            prospect = prospects[alike] = Prospect(alike, applies=applies, locked=sum(locked.values()))
            prospect.free = sum(held.values()) - prospect.locked
            if applies and (choice := remedies.proposal(asked)):
                outcome = prospect.outcome = remedies.settle(asked, choice)
                outcome.steps = [each for each in outcome.steps if each.code != "holdings.rule"]
                if outcome.gain_shares and price:
                    closes = [price] * terms.market_price_days
                    prospect.gain = refunds.repay_market_gain(
                        outcome.gain_shares, holding.price, outcome.gain_paid, closes, len(closes)
                    )
                    outcome.steps += prospect.gain.steps
        prospects[alike].events.append(event)
    return list(prospects.values())
