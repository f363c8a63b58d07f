"""Whether the runs have paid all that belongs to a year."""

from common.rules.dates import Month
from common.rules.messages import N_, Message
from governance.models import Revision
from payroll.rules.policy import DEFER
from payroll.selectors.lines import approved_runs
from payroll.selectors.policies import policy_for
from payyear.models import PayYear, Plan
from payyear.selectors.years import year_before


def last_run_needed(pay_year: PayYear) -> Month:
    """A company that defers the days after the cut-off pays the end of December in January."""
    december = pay_year.months[-1]
    return december + 1 if policy_for(pay_year.company, december).terms().tail == DEFER else december


def opening_needed(pay_year: PayYear) -> Month | None:
    """The month of the company's first run, if the year began before it and nothing is entered for that time."""
    if pay_year.opening_wages:
        return None
    first = approved_runs(pay_year.company).values_list("month", flat=True).last()
    if first is None or not pay_year.first_day < first <= pay_year.last_day:
        return None
    return None if pay_year.opening_advances.exists() else Month.of(first)


def takes_opening_figures(pay_year: PayYear) -> bool:
    """Not in a later year, where they would count pay twice; unless some are there to be taken out."""
    if pay_year.opening_wages or pay_year.opening_charge or pay_year.opening_advances.exists():
        return True
    paid_before = approved_runs(pay_year.company).filter(month__lt=pay_year.first_day).exists()
    return not paid_before or year_before(pay_year) is None


def run_faults(pay_year: PayYear, plan: Plan) -> list[Message]:
    """Settling earlier would pay, as a top-up, days or advances that a later run pays again."""
    runs, needed = approved_runs(pay_year.company), last_run_needed(pay_year)
    last = runs.first()
    if last is None or last.month < needed.first_day:
        template = N_(
            "The pay run of {month:month} must be approved first, so that all the year's days are paid."
        )
        return [Message(template, {"month": needed})]
    issued_since = Revision.objects.filter(
        document__pay_year_resolution__plan=plan, number=1, issued_at__gt=last.approved_at
    )
    if runs.filter(month__lte=pay_year.last_day).exists() and issued_since.exists():
        return [
            Message(
                N_(
                    "The plan came into force after the last pay run. Approve one more run, which pays its advances."
                )
            )
        ]
    return []
