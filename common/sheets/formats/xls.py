"""Excel 97-2003 workbooks. As for xlsx, a scan comes before calamine, which loads every sheet at once."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from struct import unpack, unpack_from

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from common.sheets import grid
from common.sheets.formats.xlsx import load_grid
from common.sheets.grid import CellError, Position, Tab

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
LAST_SECTOR = 0xFFFFFFFA
# Record types of the BIFF format.
FORMULA, END, PASSWORD, SHEET, NUMBERS, STRINGS, EXTENT, ERROR = 6, 0xA, 0x2F, 0x85, 0xBD, 0xFC, 0x200, 0x205
CELLS = {FORMULA, NUMBERS, ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def tabs(content: bytes) -> list[Tab]:
    stream = _workbook_stream(content)
    starts = {}
    for kind, data in _records(stream, 0):
        if kind == PASSWORD:
            raise grid.locked()
        if kind == STRINGS and unpack_from("<I", data, 4)[0] > len(stream):
            raise grid.damaged()
        if kind == SHEET:
            name = data[8:].decode("utf-16-le" if data[7] & 1 else "latin-1", "replace")
            starts[unpack_from("<I", data)[0]] = name
    errors, cells = [], 0
    for start, name in starts.items():
        found, rows, columns = _scan(stream, start)
        grid.check_extent(name, rows, columns)
        cells += rows * columns
        if cells > grid.MAX_CELLS:
            raise grid.too_many_cells(name, rows, columns)
        errors.append(found)
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    return [
        Tab(
            sheet.name, sheet.visible != SheetVisibleEnum.Visible, partial(load_grid, book, sheet.name, found)
        )
        for sheet, found in zip(book.sheets_metadata, errors, strict=True)
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _scan(stream: bytes, start: int) -> tuple[dict[Position, CellError], int, int]:
    errors = {}
    rows = columns = 0
    for kind, data in _records(stream, start):
        if kind == EXTENT and len(data) >= 14:
            top, bottom, left, right = unpack_from("<IIHH", data)
            if not (top <= bottom <= 65536 and left <= right <= 257):
                raise grid.damaged()
        if kind not in CELLS:
            continue
        row, column = unpack_from("<HH", data)
        last = column + (len(data) - 12) // 6 if kind == NUMBERS else column
        rows, columns = max(rows, row + 1), max(columns, last + 1)
        if kind == ERROR and data[7]:
            errors[row, column] = CellError(ERRORS.get(data[6], "#N/A"))
        elif kind == FORMULA and data[12:14] == b"\xff\xff" and data[6] == 2:
            errors[row, column] = CellError(ERRORS.get(data[8], "#N/A"))
    return errors, rows, columns


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = unpack_from("<HH", stream, offset)
        if kind == END:
            return
        yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    """The file is a small file system: a table chains its sectors into streams."""
    shift = unpack_from("<H", content, 30)[0]
    table_sectors, directory_start, _, _, small_start, small_sectors, more, _ = unpack_from(
        "<8I", content, 44
    )
    if shift not in (9, 12) or max(table_sectors, small_sectors) > len(content) >> shift:
        raise grid.damaged()
    size = 1 << shift
    sectors = content[size:]
    index = _numbers(content[76:512])
    while more < LAST_SECTOR:
        *further, more = _numbers(sectors[more * size : (more + 1) * size])
        index += further
        if len(index) > len(content):
            raise grid.damaged()
    table = _numbers(b"".join(sectors[each * size : (each + 1) * size] for each in index[:table_sectors]))
    directory = _chain(sectors, size, table, directory_start)
    entries = {
        directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]: unpack_from(
            "<II", directory, at + 116
        )
        for at in range(0, len(directory), 128)
    }
    if "EncryptedPackage" in entries:
        raise grid.locked()
    if not (entry := entries.get("Workbook") or entries.get("Book")):
        raise grid.not_a_sheet()
    start, length = entry
    if length < 4096:
        small = _chain(sectors, size, table, unpack_from("<I", directory, 116)[0])
        stream = _chain(small, 64, _numbers(_chain(sectors, size, table, small_start)), start)
    else:
        stream = _chain(sectors, size, table, start)
    if len(stream) < length:
        raise grid.damaged()
    return stream[:length]


def _chain(sectors: bytes, size: int, table: list[int], sector: int) -> bytes:
    parts = []
    while sector < LAST_SECTOR:
        parts.append(sectors[sector * size : (sector + 1) * size])
        sector = table[sector]
        if len(parts) > len(sectors) // size + 1:
            raise grid.damaged()
    return b"".join(parts)


def _numbers(data: bytes) -> list[int]:
    return list(unpack(f"<{len(data) // 4}I", data))
