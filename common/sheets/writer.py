"""The one writer of spreadsheets. Text is always written as text, so no cell can run."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any

import xlsxwriter
from django.utils import timezone


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[object]
    rows: Iterable[Sequence[object]]
    # Lines above the header, such as the company and the title.
    heading: Sequence[str] = ()
    # Bold rows under the data.
    totals: Sequence[Sequence[object]] = ()
    # Plain rows after a gap, such as the amount in words and the signers.
    footer: Sequence[Sequence[object]] = ()


def write_workbook(sheets: Iterable[Sheet]) -> bytes:
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for sheet in sheets:
            _write_sheet(book, sheet)
    return output.getvalue()


def _write_sheet(book: Any, sheet: Sheet) -> None:
    page = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", "-", sheet.name)[:31])
    widths = [10] * len(sheet.header)
    line = 0

    def write(rows: Iterable[Sequence[object]], *, measured: bool = False, **style: Any) -> None:
        nonlocal line
        codes = ("@", "#,##0", "General", "dd/mm/yyyy", "dd/mm/yyyy hh:mm")
        formats = {code: book.add_format({"num_format": code, **style}) for code in codes}
        for row in rows:
            for column, value in enumerate(row):
                _write_cell(page, line, column, value, formats)
                if measured and column < len(widths):
                    widths[column] = max(widths[column], len(str(value)) + 4)
            line += 1

    write([[text] for text in sheet.heading], bold=True)
    line += bool(sheet.heading)
    write(
        [sheet.header], bold=True, border=1, bg_color="#E8EEF6", text_wrap=True, align="center", valign="top"
    )
    page.freeze_panes(line, 0)
    page.repeat_rows(line - 1)
    write(sheet.rows, measured=True, border=1)
    write(sheet.totals, measured=True, border=1, bold=True)
    line += 1
    write(sheet.footer)
    for column, width in enumerate(widths):
        page.set_column(column, column, min(width, 45))
    page.set_paper(9)
    page.set_landscape()
    page.fit_to_pages(1, 0)


def _write_cell(page: Any, line: int, column: int, value: object, formats: dict[str, Any]) -> None:
    if value is None or value == "" or value is False:
        page.write_blank(line, column, None, formats["@"])
    elif value is True:
        page.write_string(line, column, "x", formats["@"])
    elif isinstance(value, int | Decimal):
        page.write_number(line, column, value, formats["#,##0" if isinstance(value, int) else "General"])
    elif isinstance(value, datetime):
        page.write_datetime(line, column, timezone.make_naive(value), formats["dd/mm/yyyy hh:mm"])
    elif isinstance(value, date):
        page.write_datetime(line, column, value, formats["dd/mm/yyyy"])
    else:
        page.write_string(line, column, str(value), formats["@"])
