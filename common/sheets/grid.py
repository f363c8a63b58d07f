"""A sheet's cells as the file holds them, whatever its format, and the limits on their number."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from common.rules.messages import N_, Refusal

MEGABYTE = 1024 * 1024
MAX_BYTES = 20 * MEGABYTE
MAX_UNPACKED = 200 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 400
# Rows times columns, empty cells included: calamine allocates them all, at 32 bytes each.
MAX_CELLS = 8_000_000

# Text ("" when empty), a float, a bool, a date, a time or a CellError.
Cell = Any
# Row and column, from 0.
Position = tuple[int, int]


@dataclass(frozen=True)
class CellError:
    """`#REF!` and the like. With no text, a formula whose result was not saved."""

    text: str = ""

    def __str__(self) -> str:
        return self.text or "=?"


@dataclass
class Grid:
    name: str
    rows: list[list[Cell]]
    merges: Sequence[tuple[Position, Position]] = field(default_factory=list)
    # Row indexes that are hidden or filtered out, where the format tells.
    hidden_rows: Collection[int] = ()
    # Only for text files, where a stray separator shifts the rest of its row.
    separator: str = ""
    ends_mid_line: bool = False

    def cell(self, row: int, column: int) -> Cell:
        if row < len(self.rows) and column < len(self.rows[row]):
            return self.rows[row][column]
        return ""

    def put(self, row: int, column: int, value: Cell) -> None:
        self.rows.extend([] for _ in range(row + 1 - len(self.rows)))
        self.rows[row].extend([""] * (column + 1 - len(self.rows[row])))
        self.rows[row][column] = value


@dataclass(frozen=True)
class Tab:
    """A sheet that has not been loaded yet."""

    name: str
    hidden: bool
    load: Callable[[], Grid]


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def check_file_size(size: int) -> None:
    if size > MAX_BYTES:
        raise Refusal(
            N_("The file is over the limit of {limit} MB. Remove pictures and unused sheets, or split it."),
            limit=MAX_BYTES // MEGABYTE,
        )


def check_extent(sheet: str, rows: int, columns: int) -> None:
    """Called before a grid of that size is built."""
    if rows > MAX_ROWS:
        template = N_(
            "The sheet “{sheet}” reaches row {row:number}, over the limit of {limit:number} rows. "
            "Delete any stray cells below the table, or split it."
        )
        raise Refusal(template, sheet=sheet, row=rows, limit=MAX_ROWS)
    if columns > MAX_COLUMNS:
        template = N_(
            "The sheet “{sheet}” reaches column {column}, over the limit of {limit:number} columns. "
            "Delete any stray cells to the right of the table."
        )
        raise Refusal(template, sheet=sheet, column=column_letters(columns - 1), limit=MAX_COLUMNS)
    if rows * columns > MAX_CELLS:
        raise too_many_cells(sheet, rows, columns)


def too_many_cells(sheet: str, rows: int, columns: int) -> Refusal:
    template = N_(
        "The sheet “{sheet}” reaches row {row:number} and column {column}, over the limit of "
        "{limit:number} cells. Delete any stray cells far from the table, or split it."
    )
    return Refusal(template, sheet=sheet, row=rows, column=column_letters(columns - 1), limit=MAX_CELLS)


def damaged() -> Refusal:
    return Refusal(
        N_("The file is damaged or cut short. Open it in Excel, save it again and send the new copy.")
    )


def locked() -> Refusal:
    return Refusal(N_("The file is protected by a password. Save a copy without the password."))


def not_a_sheet() -> Refusal:
    return Refusal(N_("This file is not a spreadsheet. Send an Excel (.xlsx, .xls), .ods or CSV file."))
