"""Open recoveries, whether each can finish in time, and what it means for tax."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Any

from django.db.models import F, QuerySet, Sum
from django.db.models.functions import Coalesce

from common import clock
from common.rules.dates import Month
from common.rules.messages import Refusal
from common.rules.money import Rounding, rounded
from common.rules.steps import Step, step
from payroll.models import Payslip
from payroll.rules.lines import EARNINGS, POSTED_ONCE
from payroll.rules.policy import pay_dates
from payroll.rules.statutory import Law
from payroll.rules.tax import Method, annual_tax
from payroll.selectors.lines import approved_payslips, last_approved_month
from payroll.selectors.policies import figures, policy_for
from payyear.models import Extension, Recovery
from payyear.rules.posts import PAID_OFFICES
from payyear.rules.settlement import Schedule, schedule
from payyear.selectors import years
from people.models import Appointment, Company, Contract
from people.selectors import office_calendar

RELATED = ("line__person", "line__settlement__pay_year", "line__settlement__company")


def recoveries() -> QuerySet[Any]:
    """Each with `owed`."""
    found = Recovery.objects.annotate(owed=-F("line__difference") - Coalesce(Sum("entries__amount"), 0))
    return (
        found.select_related(*RELATED)
        .prefetch_related("entries", "line__settlement__pay_year__extensions")
        .order_by("pk")
    )


def open_recoveries(company: Company) -> QuerySet[Recovery]:
    return recoveries().filter(line__settlement__company=company, owed__gt=0)


def last_day_of(recovery: Recovery) -> date:
    usual = recovery.line.settlement.rules.last_day(recovery.pay_year.year)
    return years.deadline(recovery.pay_year, Extension.Subject.RECOVERY, usual)


def paid_until(recovery: Recovery) -> date:
    """The last day of the person's contracts and offices in the company; `date.max` while one has no end."""
    person, company = recovery.line.person_id, recovery.line.settlement.company_id
    contracts = Contract.objects.filter(person=person, person__company=company)
    offices = Appointment.objects.filter(person=person, company=company, title__office__in=PAID_OFFICES)
    ends = [*contracts.values_list("end", flat=True), *offices.values_list("end", flat=True)]
    return max((end or date.max for end in ends), default=date.min)


@dataclass(frozen=True)
class Outlook:
    balance: int
    last_day: date
    left: bool
    # The most that one run can take, from the person's last regular pay.
    cap: Step
    plan: Schedule
    # The schedule if the person agreed to the most that the cap allows.
    at_best: Schedule
    # What the notice prints: the agreed schedule, or else the one to propose.
    proposed: Schedule

    @property
    def overdue(self) -> bool:
        return bool(self.balance) and self.last_day < clock.today()


def outlook(recovery: Recovery) -> Outlook:
    settlement, balance = recovery.line.settlement, recovery.balance
    last_day, until = last_day_of(recovery), paid_until(recovery)
    net, share = _regular_net(recovery), settlement.rules.deduction_cap
    most = rounded(net * Fraction(share), Rounding.DOWN)
    room = {day: most for day in _coming_pay_dates(settlement.company, min(last_day, until)) if day <= until}
    # One cap covers all of a person's debts, and a run takes the oldest first.
    for older in open_recoveries(settlement.company).filter(
        line__person=recovery.line.person_id, pk__lt=recovery.pk
    ):
        for each in _schedule(older, older.monthly or 0, room).instalments:
            room[each.pay_date] -= each.amount
    plan, at_best = (_schedule(recovery, monthly, room) for monthly in (recovery.monthly or 0, most))
    return Outlook(
        balance=balance,
        last_day=last_day,
        left=until < clock.today(),
        cap=step("payyear.deduction_cap", most, share=share, net=net),
        plan=plan,
        at_best=at_best,
        proposed=plan if recovery.monthly else at_best,
    )


def _schedule(recovery: Recovery, monthly: int, room: dict[date, int]) -> Schedule:
    start = max(filter(None, (recovery.line.settlement.approved_on, recovery.agreed_on)))
    since = {day: amount for day, amount in room.items() if day >= start}
    return schedule(recovery.balance, monthly, since, last_day_of(recovery))


def _coming_pay_dates(company: Company, until: date) -> list[date]:
    paid = last_approved_month(company)
    months = (paid + 1 if paid else Month.of(clock.today())).through(Month.of(until))
    if not months:
        return []
    calendar, policy, dates = office_calendar(company), policy_for(company, months[0]).terms(), []
    for month in months:
        try:
            dates.append(pay_dates(month, calendar, policy).second)
        except Refusal:
            break  # The calendar lacks that year, so no run can be counted on.
    return dates


def _payslips(recovery: Recovery) -> QuerySet[Payslip]:
    return approved_payslips(recovery.line.settlement.company).filter(person=recovery.line.person_id)


def _regular_net(recovery: Recovery) -> int:
    """From the newest payslip with no one-off payment; failing that, the newest less its one-offs."""
    recent = (
        _payslips(recovery)
        .order_by("-run__month")
        .values_list("gross", "employee_insurance", "income_tax", "lines")
    )
    nets = []
    for gross, insurance, tax, lines in recent[:3]:
        one_offs = sum(line["amount"] for line in lines if line["kind"] in POSTED_ONCE & EARNINGS)
        nets.append((bool(one_offs), max(gross - one_offs - insurance - tax, 0)))
    return min(nets, key=lambda each: each[0])[1] if nets else 0


def tax_effect(recovery: Recovery) -> Step | None:
    """The overpayment was taxed when paid, and is recovered after tax. None without payslips for the year."""
    year, amount = recovery.pay_year.year, recovery.amount
    payslips = list(_payslips(recovery).filter(pay_date__year=year).order_by("pay_date"))
    income = sum(each.taxable_income for each in payslips)
    if income < amount:
        return None
    if payslips[-1].tax_method != Method.PROGRESSIVE:
        before = sum(each.income_tax for each in payslips)
        after = rounded(Fraction(before * (income - amount), income))
    else:
        law = Law(figures(recovery.line.settlement.company), recovery.pay_year.last_day)
        facts = {
            "insurance": sum(each.employee_insurance for each in payslips),
            "dependant_months": sum(each.dependants for each in payslips),
            "withheld": 0,
        }
        before, after = (
            annual_tax(taxable_income=each, law=law, **facts).due for each in (income, income - amount)
        )
    return step("payyear.tax_effect", before - after, before=before, after=after, amount=amount)
