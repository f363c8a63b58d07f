"""Differences by person and month, as rows: those still to post, and those a run has posted."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.utils.translation import gettext

from common.rules import display
from common.sheets.writer import Sheet, write_workbook
from payroll.computing.history import History
from payroll.computing.pending import paid_history, pending_differences
from payroll.computing.stamps import CAUSES
from payroll.models import PayRun, Payslip
from payroll.rules.lines import EARNINGS, EMPLOYEE_INSURANCE, EMPLOYER_COSTS, OTHER_DEDUCTIONS, Line, total
from payroll.selectors.runs import adjustments
from people.models import Company

# Person-months that can be recomputed while a page loads.
QUICK = 6000


def is_quick(history: History, most: int = QUICK) -> bool:
    return len(history.to_recompute(with_tail=False)) * len(history.records.people) <= most


def worded_causes(causes: Iterable[str]) -> str:
    return ", ".join(gettext(CAUSES[cause]) for cause in causes) or gettext("days after the cut-off")


def _row(code: str, name: str, month: str, lines: list[Line], causes: Iterable[str]) -> dict[str, Any]:
    return {
        "code": code,
        "full_name": name,
        "month": month,
        "days": sum(line.days for line in lines) or None,
        "gross": total(lines, EARNINGS),
        "deductions": total(lines, EMPLOYEE_INSURANCE | OTHER_DEDUCTIONS),
        "employer": total(lines, EMPLOYER_COSTS),
        "causes": worded_causes(causes),
    }


def pending_rows(history: History) -> Iterator[dict[str, Any]]:
    for who, past, lines in pending_differences(history):
        yield _row(who.code, who.full_name, str(past.frame.month), lines, past.causes)


def posted_rows(run: PayRun, payslips: Iterable[Payslip]) -> list[dict[str, Any]]:
    return [
        {**_row(payslip.code, payslip.full_name, month, lines, run.adjusted[month]), "payslip": payslip.pk}
        for payslip, month, lines in adjustments(payslips)
    ]


def workbook(rows: Iterable[dict[str, Any]]) -> bytes:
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


def pending_workbook(company: Company, progress: Callable[[int, int], None]) -> bytes:
    history, rows = paid_history(company), []
    months: set[str] = set()
    if history:
        for row in pending_rows(history):
            if row["month"] not in months:
                progress(len(months), len(history.to_recompute(with_tail=False)))
                months.add(row["month"])
            rows.append(row)
    return workbook(rows)
