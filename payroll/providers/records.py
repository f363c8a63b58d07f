"""Hooks of the people records and the timesheets."""

from datetime import date

from common.rules.dates import Month
from payroll.selectors.lines import approved_runs, paid_through
from payroll.selectors.policies import policy_for
from payroll.services.policies import give_defaults
from people import hooks as people_hooks
from people.models import Company
from timesheets import hooks as timesheet_hooks

people_hooks.company_created.register(give_defaults)
people_hooks.paid_through.register(paid_through)


@timesheet_hooks.pay_window.register
def pay_window(company: Company, month: Month) -> timesheet_hooks.PayWindow:
    basis = approved_runs(company).values_list("basis", flat=True).first()
    read_through = date.fromisoformat(basis["window"][0]) if basis else None
    return timesheet_hooks.PayWindow(month.day(policy_for(company, month).cutoff_day), read_through)
