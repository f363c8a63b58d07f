"""The timesheet on paper, one sheet a department with its signers, and as a workbook that imports again."""

from decimal import Decimal
from typing import Any

from django.utils import translation
from django.utils.translation import gettext

from common.pdf import joined, render_pdf
from common.rules.dates import Month
from common.rules.messages import N_, Refusal
from common.rules.progress import Progress, reported
from common.sheets.importer import CODE, NAME
from common.sheets.writer import Sheet, write_workbook
from people.models import Company, Office
from people.selectors import holder_of
from timesheets.models import Symbol
from timesheets.rules.cells import Layer
from timesheets.selectors.months import Standing, headcounts, standings
from timesheets.selectors.sheet import Departments, SheetRow, people_in, sheet_rows

# More rows than this take over two seconds to lay out.
MOST_PRINTED_AT_ONCE = 45
# Each batch is laid out on its own, which keeps memory flat.
ROWS_A_BATCH = 200
TOTALS = (
    N_("Days at work"),
    N_("Paid days off"),
    N_("Days on insurance"),
    N_("Days unpaid"),
    N_("Days to pay"),
    N_("Overtime, hours"),
    N_("Night shift, hours"),
)


def _figures(row: SheetRow) -> list[Decimal]:
    days = row.totals
    hours = (row.hours(Layer.OVERTIME, Layer.NIGHT_OVERTIME), row.hours(Layer.NIGHT_SHIFT))
    return [days.worked, days.paid_leave, days.insured, days.unpaid, days.paid, *hours]


def _sums(rows: list[SheetRow]) -> list[Decimal]:
    return [sum(column, Decimal(0)) for column in zip(*map(_figures, rows), strict=True)]


def _chosen(company: Company, month: Month, departments: Departments) -> list[Standing]:
    chosen = standings(company, month, departments)
    if not chosen:
        raise Refusal(N_("Nobody here has a contract in this month."))
    return chosen


def _signers(company: Company, month: Month, chosen: list[Standing]) -> list[tuple[str, str]]:
    submission = chosen[0].submission if len(chosen) == 1 and chosen[0].submitted_on else None
    director = holder_of(company, Office.CEO, month.last_day)
    return [
        (gettext("Timekeeper"), str(submission.submitted_by or "") if submission else ""),
        (gettext("Head of the department"), ""),
        (gettext("Approving officer"), director.full_name if director else ""),
    ]


@translation.override("vi")
def timesheet_pdf(
    company: Company,
    month: Month,
    departments: Departments,
    progress: Progress | None = None,
) -> tuple[str, bytes]:
    chosen, parts, done = _chosen(company, month, departments), [], 0
    total = sum(headcounts(company, month, departments).values())
    shared: dict[str, Any] = {
        "company": company,
        "month": month,
        "days": month.days(),
        "headings": [gettext(each) for each in TOTALS],
        "symbols": list(Symbol.objects.filter(company=company)),
    }
    for standing in chosen:
        ids = [standing.department.pk]
        rows = sheet_rows(company, month, people_in(company, month, ids), ids)
        for start in range(0, len(rows), ROWS_A_BATCH):
            batch, ending = rows[start : start + ROWS_A_BATCH], start + ROWS_A_BATCH >= len(rows)
            lines = [
                (number, row.person, zip(row.cells[Layer.MARKS], row.days, strict=True), _figures(row))
                for number, row in enumerate(batch, start + 1)
            ]
            end = {"sums": _sums(rows), "signers": _signers(company, month, [standing])} if ending else {}
            context = {**shared, **end, "standing": standing, "lines": lines}
            parts.append(render_pdf("pdf/timesheets/timesheet.html", context))
            done += len(batch)
            if progress:
                progress(done, total)
    return f"bang-cham-cong-{company.code}-{month}.pdf", joined(parts)


@translation.override("vi")
def timesheet_workbook(
    company: Company, month: Month, departments: Departments, scope: str, progress: Progress | None = None
) -> tuple[str, bytes]:
    signers = _signers(company, month, _chosen(company, month, departments))
    rows = sheet_rows(company, month, people_in(company, month, departments), departments)
    numbers = [day.day for day in month.days()]

    def spread(texts: list[str]) -> list[str]:
        return ["", "", texts[0], *[""] * 11, texts[1], *[""] * 14, texts[2]]

    sheet = Sheet(
        name=f"T{month.number}-{month.year}",
        heading=[company.name, scope, "BẢNG CHẤM CÔNG", f"Tháng {month.number} năm {month.year}"],
        header=["STT", CODE.header, NAME.header, *numbers, *map(gettext, TOTALS)],
        rows=(
            [number, row.person.code, row.person.full_name, *row.cells[Layer.MARKS], *_figures(row)]
            for number, row in enumerate(reported(rows, progress), 1)
        ),
        totals=[["", "", "Tổng cộng", *[""] * len(numbers), *_sums(rows)]],
        footer=[
            spread([capacity for capacity, _name in signers]),
            spread([gettext("(Signature, full name)")] * 3),
            *[[]] * 3,
            spread([name for _capacity, name in signers]),
        ],
    )
    return f"bang-cham-cong-{company.code}-{month}.xlsx", write_workbook([sheet])
