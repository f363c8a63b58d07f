"""Differences by person and month."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext

from common.rules import display
from common.rules.progress import Progress
from common.sheets.writer import Sheet, write_workbook
from payroll.computing.pending import paid_history
from payroll.models import PayRun
from payroll.selectors.corrections import pending_rows, posted_rows
from people.models import Company


def _workbook(rows: Iterable[dict[str, Any]]) -> bytes:
    header = {
        "code": gettext("Staff code"),
        "full_name": gettext("Full name"),
        "month": gettext("Month"),
        "days": gettext("Days paid"),
        "gross": gettext("Gross pay"),
        "deductions": gettext("Insurance and deductions"),
        "employer": gettext("Employer's contributions"),
        "causes": gettext("What changed that month"),
    }
    cells = ([display.month(row[key]) if key == "month" else row[key] for key in header] for row in rows)
    return write_workbook([Sheet(gettext("Pay corrections"), list(header.values()), cells)])


def pending_workbook(company: Company, progress: Progress) -> bytes:
    history, rows = paid_history(company), []
    months: set[str] = set()
    if history:
        for row in pending_rows(history):
            if row["month"] not in months:
                progress(len(months), len(history.to_recompute(with_tail=False)))
                months.add(row["month"])
            rows.append(row)
    return _workbook(rows)


def posted_workbook(run: PayRun) -> bytes:
    payslips = run.payslips.filter(adjusts=True).defer("workings").order_by("code")
    return _workbook(posted_rows(run, payslips.iterator()))
