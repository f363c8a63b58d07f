"""OpenDocument sheets, read as a stream: one tag can repeat a cell a billion times."""

import re
from datetime import datetime
from functools import partial
from xml.parsers import expat
from zipfile import ZipFile

from common.sheets import grid
from common.sheets.grid import Cell, CellError, Grid, Position, Tab

CELL_TAGS = ("table:table-cell", "table:covered-table-cell")


def tabs(archive: ZipFile) -> list[Tab]:
    if b"spreadsheet" not in archive.read("mimetype"):
        raise grid.not_a_sheet()
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise grid.locked()
    reader = _Reader()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return reader.tabs


class _Reader:
    def __init__(self) -> None:
        self.tabs: list[Tab] = []
        self.hidden_styles: set[str] = set()
        self.style = self.name = ""
        self.cell: dict[str, str] | None = None
        self.text: list[str] = []
        self.in_paragraph = self.in_comment = False
        self.rows: list[list[Cell]] = []
        self.merges: list[tuple[Position, Position]] = []
        self.row: list[Cell] = []
        self.at_row = self.at_column = self.repeats = self.width = self.cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in CELL_TAGS:
            self.cell, self.text = attributes, []
        elif tag == "office:annotation":
            self.in_comment = True
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self.in_paragraph = True
            self.characters(" ")
        elif tag == "table:table-row":
            self.row, self.at_column = [], 0
            self.repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
        elif tag == "table:table":
            self.name, self.rows, self.merges, self.at_row, self.width = (
                attributes["table:name"],
                [],
                [],
                0,
                0,
            )
            hidden = attributes.get("table:style-name") in self.hidden_styles
            self.tabs.append(Tab(self.name, hidden, partial(Grid, self.name, self.rows, self.merges)))
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def characters(self, text: str) -> None:
        if self.cell is not None and self.in_paragraph and not self.in_comment:
            self.text.append(text)

    def end(self, tag: str) -> None:
        if tag in CELL_TAGS and self.cell is not None:
            self._end_cell(self.cell)
            self.cell = None
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag == "office:annotation":
            self.in_comment = False
        elif tag == "table:table-row":
            if self.row:
                self.cells += self.repeats * len(self.row) + self.at_row - len(self.rows)
                if self.cells > grid.MAX_CELLS:
                    raise grid.too_many_cells(self.name, self.at_row + self.repeats, self.width)
                self.rows.extend([] for _ in range(self.at_row - len(self.rows)))
                self.rows.extend(list(self.row) for _ in range(self.repeats))
            self.at_row += self.repeats

    def _end_cell(self, cell: dict[str, str]) -> None:
        repeats = max(1, int(cell.get("table:number-columns-repeated", 1)))
        value = _value(cell, "".join(self.text).strip())
        if value != "":
            self.width = max(self.width, self.at_column + repeats)
            grid.check_extent(self.name, self.at_row + self.repeats, self.width)
            self.row += [""] * (self.at_column - len(self.row)) + [value] * repeats
            down, across = (
                int(cell.get(f"table:number-{way}-spanned", 1)) - 1 for way in ("rows", "columns")
            )
            if down or across:
                self.merges.append(
                    ((self.at_row, self.at_column), (self.at_row + down, self.at_column + across))
                )
        self.at_column += repeats


def _value(cell: dict[str, str], text: str) -> Cell:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error" or re.fullmatch(r"Err:\d+|#[A-Z/0]+[!?]", text):
        return CellError(text)
    if kind in ("float", "currency", "percentage"):
        return float(cell["office:value"])
    if kind == "date":
        return datetime.fromisoformat(cell["office:date-value"])
    if kind == "boolean":
        return cell["office:boolean-value"] == "true"
    if not kind and not text and "table:formula" in cell and "calcext:value-type" not in cell:
        return CellError()
    return text or cell.get("office:string-value", "")
