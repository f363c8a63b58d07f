"""A case's facts, what the rules propose, and how far its decision has been carried out."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from django.db.models import Q, QuerySet, Sum

from common import clock
from common.rules.messages import Refusal
from esop.rules.terms import Terms
from esop.selectors.records import insider_ids
from holdings.models import Case, Distribution, Entry, Holding, Payment, Posting, Valuation
from holdings.rules import refunds
from holdings.rules.ledger import UNDER_RECALL, Account, Party, available, balances, of_party
from holdings.rules.locks import bought, locked_on
from holdings.rules.remedies import Facts
from holdings.selectors.ledger import lock_clock, moves_in, standing_distributions, standing_entries
from people.models import Company, Contract, Person
from people.selectors import group_of, in_office, office_calendar

TRANSFERS = (Posting.Kind.BUY_BACK, Posting.Kind.UNION_TRANSFER)
TAKES_SHARES = Q(decision__to_company__gt=0) | Q(decision__to_union__gt=0)


def facts_of(holding: Holding, terms: Terms, trigger: str, event_day: date, decision_day: date) -> Facts:
    moves, locks = moves_in(holding.entries.all()), lock_clock(holding.programme)
    then = of_party(balances(moves, max(event_day, holding.acquired_on)), Party.HOLDER)
    return Facts(
        terms=terms,
        rule=terms.leaver_rule(trigger),
        clock=locks,
        event_day=event_day,
        decision_day=decision_day,
        held=of_party(available(moves, decision_day), Party.HOLDER),
        shares=holding.shares,
        price=holding.price,
        paid=holding.paid,
        fund_paid=holding.fund_paid,
        locked_then=bought(locked_on(then, locks, event_day)),
        bonus_ratios=bonus_ratios(holding, decision_day),
        gain_charged=holding.cases.filter(decision__gain_shares__gt=0).exists(),
    )


def case_facts(case: Case, day: date | None = None) -> Facts:
    """As they stand for a decision on that day; by default the earliest from today."""
    day = day or max(clock.today(), case.day)
    return facts_of(case.holding, case.terms, case.trigger, case.day, day)


def bonus_ratios(holding: Holding, day: date) -> list[list[Fraction]]:
    issues = standing_distributions(holding.programme.company).exclude(kind=Distribution.Kind.CASH)
    by_day = defaultdict(list)
    for issue in issues.filter(record_on__gt=holding.acquired_on, record_on__lte=day):
        by_day[issue.record_on].append(issue.ratio)
    return [by_day[each] for each in sorted(by_day)]


def records_of(person: Person) -> QuerySet[Person]:
    """Someone who moved within the group has a record in each company, with one account or ID number."""
    same = Q(pk=person.pk)
    if person.user_id:
        same |= Q(user=person.user_id)
    if person.id_number:
        same |= Q(id_number=person.id_number, full_name=person.full_name)
    return Person.objects.filter(same)


def employer_on(person: Person, issuer: Company, day: date) -> Company | None:
    """The company of the issuer's group where they have a contract or a post that day."""
    records, group = records_of(person), group_of(issuer)
    contract = Contract.objects.filter(person__in=records, person__company__in=group).on(day).first()
    if contract:
        return contract.person.company
    return next((each for each in group if in_office(each, day).filter(person__in=records).exists()), None)


def is_insider(person: Person, issuer: Company, day: date) -> bool:
    return person.related_to_insider or person.pk in insider_ids(issuer, day)


@dataclass(frozen=True)
class Due:
    flow: Payment.Flow
    amount: int
    paid: int

    @property
    def left(self) -> int:
        return self.amount - self.paid

    @property
    def excess(self) -> int:
        return -self.left


@dataclass
class Progress:
    dues: list[Due] = field(default_factory=list)
    # Still in the holder's name.
    to_transfer: dict[Account, int] = field(default_factory=dict)
    # Dividends and bonus shares that the recalled shares earned between the decision and the transfer.
    rights: list[Entry] = field(default_factory=list)
    holder_paid: bool = True
    needs_notice: bool = False
    needs_valuation: bool = False
    valuation: Valuation | None = None

    @property
    def unpaid(self) -> list[Due]:
        return [due for due in self.dues if due.left]

    @property
    def shares_to_transfer(self) -> int:
        return sum(self.to_transfer.values())

    @property
    def done(self) -> bool:
        return not (self.unpaid or self.to_transfer or self.needs_notice or self.needs_valuation)


def progress(case: Case) -> Progress:
    decision, found = case.decision, Progress()
    if decision is None:
        return found
    paid = dict(case.payments.order_by().values_list("flow").annotate(total=Sum("amount")))
    found.holder_paid = paid.get(Payment.Flow.TO_HOLDER, 0) >= decision.to_holder
    found.valuation = decision.valuations.last()
    found.needs_valuation = bool(decision.gain_shares) and found.valuation is None
    if decision.takes_shares:
        found.needs_notice = case.notice_on is None
        # One holding's recalls never overlap, so what is under recall belongs to the latest.
        later = case.holding.cases.filter(TAKES_SHARES, decision__gt=decision.pk).order_by("decision")
        until = later.values_list("decision__decided_on", flat=True).first()
        earned = standing_entries().filter(
            holding=case.holding, source=Party.OUTSIDE, target__in=UNDER_RECALL
        )
        earned = earned.filter(day__gt=decision.decided_on, day__lte=until or date.max)
        found.rights = list(earned.select_related("posting__distribution"))
        if until is None:
            found.to_transfer = of_party(balances(moves_in(case.holding.entries.all())), *UNDER_RECALL)
    amounts = {
        Payment.Flow.TO_HOLDER: decision.to_holder,
        Payment.Flow.TO_FUND: decision.to_fund,
        Payment.Flow.GAIN: found.valuation.owed if found.valuation else 0,
        Payment.Flow.RIGHTS: sum(entry.amount for entry in found.rights) if found.holder_paid else 0,
    }
    dues = (Due(flow, amount, int(paid.get(flow, 0))) for flow, amount in amounts.items())
    found.dues = [due for due in dues if due.amount or due.paid]
    return found


def transfers(case: Case) -> QuerySet[Entry]:
    return standing_entries().filter(posting__case=case, posting__kind__in=TRANSFERS)


def repayment_deadline(case: Case) -> date | None:
    """None while the calendar lacks the year's holidays."""
    assert case.decision
    try:
        calendar = office_calendar(case.company)
        return refunds.last_day_to_repay(
            case.decision.effective_on, case.terms.repay_working_days, calendar
        ).day
    except Refusal:
        return None


def latest_closes(company: Company, count: int) -> list[int]:
    return list(company.closing_prices.values_list("price", flat=True)[:count])[::-1]
