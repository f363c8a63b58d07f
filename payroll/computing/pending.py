"""The corrections that the next run will post, before it is made. Last month's tail is left out."""

from collections.abc import Iterator
from datetime import date

from common.rules.dates import Month
from payroll.computing.history import History, PastMonth, runs_before
from payroll.computing.records import Records, Who
from payroll.rules.lines import Line
from payroll.selectors.lines import last_approved_month
from payroll.selectors.policies import Policies
from people.models import Company


def paid_history(
    company: Company, policies: Policies | None = None, only: int | None = None
) -> History | None:
    """None before the first approved run."""
    last = last_approved_month(company)
    if last is None:
        return None
    runs = runs_before(company, last + 1)
    records = Records(company, runs[0].period - 1, last, policies, only)
    first_day = date.fromisoformat(runs[0].basis["first_day"])
    return History(records, runs, first_day, last + 1, (runs[0].pay_date, runs[0].basis))


def pending_differences(history: History) -> Iterator[tuple[Who, PastMonth, list[Line]]]:
    for past in history.to_recompute(with_tail=False):
        for pk, lines in history.differences(past, with_tail=False):
            history.records.add_people([pk])
            yield history.records.people[pk], past, lines


def pending_lines(history: History, month: Month) -> list[Line]:
    """Of a history that was read for one person. No stamp is asked, since those are the whole company's."""
    if not Month.of(history.first_day) <= month < history.month:
        return []
    return [
        line for _pk, lines in history.differences(history.past(month), with_tail=False) for line in lines
    ]
