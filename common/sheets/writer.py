"""The one writer of spreadsheets. Text is always written as text, so no cell can run."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any

import xlsxwriter
from django.utils import timezone

from common.sheets.grid import MAX_ROWS, column_letters

LISTS_SHEET = "DanhMuc"


class BoldRow(list[object]):
    """A heading or a subtotal among a sheet's rows."""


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
    # For a sheet that will be filled in, by column: its drop-down, and its format in rows yet to be typed.
    choices: Mapping[int, Collection[str]] = field(default_factory=dict)
    formats: Mapping[int, str] = field(default_factory=dict)
    frozen_columns: int = 0
    narrowest: int = 10


def write_workbook(sheets: Iterable[Sheet]) -> bytes:
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        pages = [(_write_sheet(book, sheet), sheet) for sheet in sheets]
        _add_drop_downs(book, pages)
    return output.getvalue()


def sheet_name(name: str) -> str:
    return re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "-", name)[:31].strip()


def _add_drop_downs(book: Any, pages: list[tuple[Any, Sheet]]) -> None:
    """The lists go on a hidden sheet: written in the rule itself, one holds 255 characters and no comma."""
    lists: dict[tuple[str, ...], int] = {}
    for page, sheet in pages:
        first = len(sheet.heading) + bool(sheet.heading) + 1
        for column, choices in sheet.choices.items():
            if choices:
                letters = column_letters(lists.setdefault(tuple(choices), len(lists)))
                source = f"={LISTS_SHEET}!${letters}$1:${letters}${len(choices)}"
                rule = {"validate": "list", "source": source, "error_type": "warning"}
                page.data_validation(first, column, MAX_ROWS, column, rule)
    if lists:
        hidden = book.add_worksheet(LISTS_SHEET)
        hidden.hide()
        for choices, column in lists.items():
            for line, choice in enumerate(choices):
                hidden.write_string(line, column, str(choice))


def _write_sheet(book: Any, sheet: Sheet) -> Any:
    page = book.add_worksheet(sheet_name(sheet.name))
    widths = [max([sheet.narrowest, *(len(word) + 2 for word in str(each).split())]) for each in sheet.header]
    line = 0

    def write(rows: Iterable[Sequence[object]], *, measured: bool = False, **style: Any) -> None:
        nonlocal line
        codes = ("@", "#,##0", "General", "dd/mm/yyyy", "dd/mm/yyyy hh:mm")
        usual = {code: book.add_format({"num_format": code, **style}) for code in codes}
        bold = {code: book.add_format({"num_format": code, **style, "bold": True}) for code in codes}
        for row in rows:
            formats = bold if isinstance(row, BoldRow) else usual
            for column, value in enumerate(row):
                _write_cell(page, line, column, value, formats)
                if measured and column < len(widths):
                    widths[column] = max(widths[column], len(str(value or "")) + 3)
            line += 1

    write([[text] for text in sheet.heading], bold=True)
    line += bool(sheet.heading)
    write(
        [sheet.header], bold=True, border=1, bg_color="#E8EEF6", text_wrap=True, align="center", valign="top"
    )
    page.freeze_panes(line, sheet.frozen_columns)
    page.repeat_rows(line - 1)
    write(sheet.rows, measured=True, border=1)
    write(sheet.totals, measured=True, border=1, bold=True)
    line += 1
    write(sheet.footer)
    for column, width in enumerate(widths):
        style = book.add_format({"num_format": sheet.formats[column]}) if column in sheet.formats else None
        page.set_column(column, column, min(width, 45), style)
    page.set_paper(9)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    return page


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
