"""How far a case's decision has been carried out."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Q, QuerySet, Sum

from common.rules.messages import Refusal
from holdings.models import Case, Decision, Entry, Payment, Posting, Valuation
from holdings.rules import refunds
from holdings.rules.ledger import UNDER_RECALL, Account, Party, balances, of_party
from holdings.selectors.ledger import standing_entries
from people.rules.calendar import WorkCalendar

TRANSFERS = (Posting.Kind.BUY_BACK, Posting.Kind.UNION_TRANSFER)
TAKES_SHARES = Q(decision__to_company__gt=0) | Q(decision__to_union__gt=0)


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
    return progress_of([case])[case]


def progress_of(cases: Collection[Case]) -> dict[Case, Progress]:
    """In four queries, if the cases come with their decisions."""
    found = {case: Progress() for case in cases}
    decided = {case: case.decision for case in cases if case.decision}
    holdings = [case.holding_id for case, decision in decided.items() if decision.takes_shares]
    paid: dict[int, dict[str, int]] = defaultdict(dict)
    payments = Payment.objects.filter(case__in=decided).order_by().values_list("case", "flow")
    for pk, flow, total in payments.annotate(total=Sum("amount")):
        paid[pk][flow] = total
    valuations = {each.decision_id: each for each in Valuation.objects.filter(decision__in=decided.values())}
    recalls, entries = defaultdict(list), defaultdict(list)
    standing = Case.objects.filter(TAKES_SHARES, holding__in=holdings).order_by("decision")
    for holding, later, day in standing.values_list("holding", "decision", "decision__decided_on"):
        recalls[holding].append((later, day))
    recalled = standing_entries().filter(Q(source__in=UNDER_RECALL) | Q(target__in=UNDER_RECALL))
    for entry in recalled.filter(holding__in=holdings).select_related("posting__distribution"):
        entries[entry.holding_id].append(entry)
    for case, decision in decided.items():
        state = found[case]
        state.holder_paid = paid[case.pk].get(Payment.Flow.TO_HOLDER, 0) >= decision.to_holder
        state.valuation = valuations.get(decision.pk)
        state.needs_valuation = bool(decision.gain_shares) and state.valuation is None
        if decision.takes_shares:
            state.needs_notice = case.notice_on is None
            until = next((day for pk, day in recalls[case.holding_id] if pk > decision.pk), None)
            _follow_shares(state, decision, entries[case.holding_id], until)
        state.dues = _dues(state, decision, paid[case.pk])
    return found


def _follow_shares(state: Progress, decision: Decision, entries: Sequence[Entry], until: date | None) -> None:
    """`until` is the day of the holding's next recall. Recalls never overlap, so what waits belongs to the latest."""
    earned = (entry for entry in entries if entry.source == Party.OUTSIDE)
    state.rights = [entry for entry in earned if decision.decided_on < entry.day <= (until or date.max)]
    if until is None:
        state.to_transfer = of_party(balances(entry.move for entry in entries), *UNDER_RECALL)


def _dues(state: Progress, decision: Decision, paid: Mapping[str, int]) -> list[Due]:
    amounts = {
        Payment.Flow.TO_HOLDER: decision.to_holder,
        Payment.Flow.TO_FUND: decision.to_fund,
        Payment.Flow.GAIN: state.valuation.owed if state.valuation else 0,
        Payment.Flow.RIGHTS: sum(entry.amount for entry in state.rights) if state.holder_paid else 0,
    }
    dues = (Due(flow, amount, paid.get(flow, 0)) for flow, amount in amounts.items())
    return [due for due in dues if due.amount or due.paid]


def transfers(case: Case) -> QuerySet[Entry]:
    return standing_entries().filter(posting__case=case, posting__kind__in=TRANSFERS)


def repayment_deadline(case: Case, calendar: WorkCalendar) -> date | None:
    """None while the calendar lacks the year's holidays."""
    assert case.decision
    try:
        return refunds.last_day_to_repay(
            case.decision.effective_on, case.terms.repay_working_days, calendar
        ).day
    except Refusal:
        return None
