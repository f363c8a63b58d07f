"""Opens a file by what it holds, never by its extension."""

import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError

from common.rules.messages import N_, Refusal
from common.sheets import grid
from common.sheets.formats import ods, text, xls, xlsx
from common.sheets.grid import Grid, Tab

DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, ParseError, ExpatError, CalamineError),
    *(struct.error, LookupError, ValueError, OverflowError),
)


def open_tabs(content: bytes, filename: str, *, encoding: str = "", known: text.Known = bool) -> list[Tab]:
    """`known` tells a header that the caller expects, which settles a text file's separator."""
    grid.check_file_size(len(content))
    if not content.strip():
        raise Refusal(N_("The file is empty."))
    if not content.startswith((b"PK\x03\x04", xls.SIGNATURE)):
        return [Tab(filename, False, partial(text.read, content, filename, encoding, known))]
    with _reporting_damage():
        tabs = xls.tabs(content) if content.startswith(xls.SIGNATURE) else _zipped_tabs(content)
    return [Tab(tab.name, tab.hidden, partial(_load, tab.load)) for tab in tabs]


def _zipped_tabs(content: bytes) -> list[Tab]:
    archive = ZipFile(BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > grid.MAX_UNPACKED:
        raise Refusal(
            N_("Unpacked, the file is over the limit of {limit} MB. Remove unused sheets, or split it."),
            limit=grid.MAX_UNPACKED // grid.MEGABYTE,
        )
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise grid.locked()
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return xlsx.tabs(content, archive)
    if "content.xml" in names:
        return ods.tabs(archive)
    if "xl/workbook.bin" in names:
        raise text.save_as_xlsx()
    raise grid.not_a_sheet()


def _load(load: Callable[[], Grid]) -> Grid:
    with _reporting_damage():
        return load()


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A Rust panic arrives as a class that cannot be imported and is not an Exception.
        if isinstance(error, DAMAGE) or type(error).__name__ == "PanicException":
            raise grid.damaged() from error
        raise
