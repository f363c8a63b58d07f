"""The files that an import hands back: its template, and the user's own file with its faults marked."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from io import BytesIO
from typing import Any

import xlsxwriter
from django.utils.translation import gettext
from xlsxwriter.exceptions import OverlappingRange

from common.rules import display
from common.rules.dates import Month
from common.sheets.cells import is_number, shown
from common.sheets.grid import Cell, CellError, Grid, Position
from common.sheets.importer import Column, Importer, Kind, Row
from common.sheets.preview import Preview
from common.sheets.writer import Sheet, sheet_name, write_workbook
from common.wording import say

FORMATS = {Kind.WHOLE: "#,##0", Kind.NUMBER: "General", Kind.DATE: "dd/mm/yyyy"}


def filled_template(importer: Importer) -> bytes:
    columns, rows, choices = importer.get_columns(), list(importer.template_rows()), importer.choices()
    heading = [importer.company.name, str(importer.title)]
    days: list[date] = []
    if month := importer.month:
        heading.append(f"Tháng {display.month(month)}")
        days = sorted({*month.days()}.union(*(row.days for row in rows))) if importer.by_day else []
    lists = [choices.get(column.key, ()) for column in columns] + [choices.get("days", ())] * len(days)
    # Text, unless the column is for figures: Excel would drop an account's zeros and make 1/2 a date.
    formats = [FORMATS.get(column.kind, "@") for column in columns] + ["@"] * len(days)
    sheet = Sheet(
        str(importer.title),
        [*(column.header for column in columns), *(day.day if len(days) <= 31 else day for day in days)],
        _template_lines(columns, days, rows),
        heading=heading,
        choices=dict(enumerate(lists)),
        formats=dict(enumerate(formats)),
        frozen_columns=min(2, len(columns) - 1),
        narrowest=5 if days else 12,
    )
    return write_workbook([sheet])


def _template_lines(columns: Sequence[Column], days: list[date], rows: list[Row]) -> Iterator[list[object]]:
    for row in rows:
        values = [row.values.get(column.key) for column in columns]
        values = [
            display.month(value) if isinstance(value, Month | date) and column.kind == Kind.MONTH else value
            for column, value in zip(columns, values, strict=True)
        ]
        yield [*values, *(row.days.get(day) for day in days)]
        if row.hours_by_day:
            label = ["Giờ làm thêm" if column.key == "name" else None for column in columns]
            yield [*label, *(row.hours_by_day.get(day) for day in days)]


def marked_copy(preview: Preview, grid: Grid) -> bytes:
    """Every cell stays where it was, so the copy can be corrected and sent in place of the original."""
    notes: dict[Position, list[str]] = defaultdict(list)
    for problem in preview.problems:
        if problem.row is not None:
            notes[problem.row, problem.column or 0].append(say(problem.message))
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        page = book.add_worksheet(sheet_name(grid.name))
        styles = {
            (code, faulty): book.add_format(
                {"num_format": code, **({"bg_color": "#FFC7CE"} if faulty else {})}
            )
            for code in ("@", "General", "dd/mm/yyyy")
            for faulty in (False, True)
        }
        for (top, left), (bottom, right) in grid.merges:
            if (top, left) != (bottom, right) and bottom < len(grid.rows):
                with suppress(OverlappingRange):
                    page.merge_range(top, left, bottom, right, "", styles["@", False])
        filled = (
            (row, at) for row, cells in enumerate(grid.rows) for at, cell in enumerate(cells) if cell != ""
        )
        for position in (*filled, *notes):
            _copy_cell(page, position, grid.cell(*position), styles, faulty=position in notes)
        for position, texts in notes.items():
            page.write_comment(*position, "\n".join(texts)[:2000], {"x_scale": 2.5, "y_scale": 1.5})
        page.autofit(300)
        name = gettext("Faults")
        listing = book.add_worksheet(name if name.lower() != page.name.lower() else f"{name} 2")
        listing.set_column(0, 0, 160)
        for line, problem in enumerate(preview.problems):
            listing.write_string(line, 0, say(preview.reading.placed_message(problem)))
    return output.getvalue()


def _copy_cell(page: Any, position: Position, cell: Cell, styles: dict[Any, Any], *, faulty: bool) -> None:
    if is_number(cell):
        # A faulty cell is about to be typed again, and as text it keeps its zeros.
        page.write_number(*position, cell, styles["@" if faulty else "General", faulty])
    elif isinstance(cell, date):
        page.write_datetime(*position, cell, styles["dd/mm/yyyy", faulty])
    elif cell == "":
        page.write_blank(*position, None, styles["@", faulty])
    else:
        page.write_string(*position, "#N/A" if cell == CellError() else shown(cell), styles["@", faulty])
