from typing import Any

from common import audit, clock
from common.access import Role
from common.models import Actor
from common.rules.dates import Month
from common.rules.messages import N_, Refusal
from common.transactions import service
from payroll.models import ParallelSheet
from people.access import require_role
from people.models import Company

UPLOADERS = (Role.HR_CLERK, Role.ACCOUNTANT, Role.PAY_APPROVER)


@service
def store_sheet(
    *, actor: Actor, company: Company, month: Month, columns: list[str], rows: list[dict[str, Any]]
) -> None:
    """Takes the place of the month's earlier sheet. No payslip changes."""
    require_role(actor, company, *UPLOADERS)
    values = {"columns": columns, "rows": rows, "uploaded_at": clock.now()}
    sheet, _created = ParallelSheet.objects.update_or_create(
        company=company, month=month.first_day, defaults=values
    )
    action = N_("Uploaded a payroll sheet to compare")
    audit.record(actor=actor, company=company, action=action, subject=sheet, after={"people": len(rows)})


@service
def remove_sheet(*, actor: Actor, company: Company, month: Month) -> None:
    require_role(actor, company, *UPLOADERS)
    sheet = ParallelSheet.objects.filter(company=company, month=month.first_day).first()
    if sheet is None:
        raise Refusal(N_("No payroll sheet has been uploaded for this month."))
    audit.record(actor=actor, company=company, action=N_("Removed a payroll sheet to compare"), subject=sheet)
    sheet.delete()
