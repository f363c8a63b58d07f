"""Handing a department's month to the clerk, and sending it back."""

from collections.abc import Sequence

from common import audit, clock
from common.access import Role
from common.models import Actor
from common.rules.dates import Month
from common.rules.messages import N_, Message, Refusal
from common.transactions import service
from people.access import require_role
from people.models import Company, Department, Person
from timesheets.access import Reach
from timesheets.models import Submission
from timesheets.selectors.months import pay_window
from timesheets.selectors.sheet import unmarked_days

PEOPLE_NAMED = 10


@service
def submit_timesheets(
    *, actor: Actor, company: Company, month: Month, departments: Sequence[Department]
) -> None:
    """Every scheduled day up to the cut-off must have its mark. The clerk may submit for a timekeeper."""
    reach = Reach(actor, company)
    for department in departments:
        if department.company_id != company.pk:
            raise Refusal(N_("This belongs to another company."))
        reach.require(department.pk)
    stored = Submission.objects.filter(department__company=company, month=month.first_day)
    by_department = {each.department_id: each for each in stored}
    if not departments or any(by_department.get(each.pk, Submission()).submitted_at for each in departments):
        raise Refusal(N_("This timesheet has already been submitted."))
    _refuse_gaps(company, month, departments)
    for department in departments:
        submission = by_department.get(department.pk) or Submission(
            department=department, month=month.first_day
        )
        submission.submitted_at, submission.submitted_by, submission.returned_because = clock.now(), actor, ""
        submission.save()
        audit.record(actor=actor, company=company, action=N_("Submitted the timesheet"), subject=submission)


def _refuse_gaps(company: Company, month: Month, departments: Sequence[Department]) -> None:
    cutoff = pay_window(company, month).cutoff
    gaps = unmarked_days(company, month, cutoff, [each.pk for each in departments])
    missing = {person: days for people in gaps.values() for person, days in people.items()}
    if missing:
        template = N_("Mark every working day up to {cutoff:date} first. People with empty days: {count}.")
        named = Person.objects.filter(pk__in=list(missing)[:PEOPLE_NAMED])
        lines = [
            Message(
                "{person}: {days}",
                {"person": str(p), "days": ", ".join(f"{day:%d/%m}" for day in missing[p.pk])},
            )
            for p in named
        ]
        raise Refusal.of([Message(template, {"cutoff": cutoff, "count": len(missing)}), *lines])


@service
def return_timesheet(*, actor: Actor, department: Department, month: Month, reason: str) -> None:
    require_role(actor, department.company, Role.HR_CLERK)
    submission = (
        Submission.objects.filter(department=department, month=month.first_day)
        .exclude(submitted_at=None)
        .first()
    )
    if submission is None:
        raise Refusal(N_("This timesheet is not submitted, so it cannot be sent back."))
    submission.submitted_at, submission.returned_because = None, reason
    submission.save()
    action = N_("Sent the timesheet back")
    audit.record(actor=actor, company=department.company, action=action, subject=submission, reason=reason)
