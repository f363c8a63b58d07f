"""Every way of saving the same table gives the same rows, and a file that cannot be read says why."""

import re
import subprocess
import sys
import unicodedata
from datetime import date, datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.rules.messages import Refusal
from common.rules.text import TONES, normal_form
from common.sheets import legacy
from common.sheets.formats.xls import SIGNATURE
from common.sheets.reading import read_rows, read_sheet
from common.sheets.understanding import Choices
from people.resources.staff import COLUMNS
from tests.sheets.files import csv_file, ods_file, rewritten, sample_rows, workbook, xlsx_file, zip_file

DATA = Path(__file__).parent / "data"
STAFF = sample_rows("staff.csv")
XLS = (DATA / "staff.xls").read_bytes()


def values(content, **choices):
    return [
        row.values for row in read_rows(content, "wrong-extension.doc", COLUMNS, choices=Choices(**choices))
    ]


def typed(rows):
    def cell(column, text):
        if text and column in (4, 5):
            return datetime.strptime(f"{text}+0700", "%d/%m/%Y%z").date()
        return int(text) if column in (6, 7) else text

    return [rows[0], *([cell(*each) for each in enumerate(row)] for row in rows[1:])]


def windows_1258(text):
    """Tones are separate characters in this code page."""
    letters = []
    for letter in text:
        parts = unicodedata.normalize("NFD", letter)
        letters += [unicodedata.normalize("NFC", "".join(part for part in parts if part not in TONES))]
        letters += [part for part in parts if part in TONES]
    return "".join(letters).encode("cp1258")


TEXT = csv_file(STAFF).decode()
XLSX = xlsx_file(typed(STAFF))
SAME = {
    "xlsx": XLSX,
    "xlsx of text": xlsx_file(STAFF),
    "xls": XLS,
    "ods": ods_file(typed(STAFF)),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "unicode text": csv_file(STAFF, "\t", "utf-16"),
    "utf-16 with no mark": TEXT.encode("utf-16-le"),
    "utf-16 big-endian": TEXT.encode("utf-16-be"),
    "windows-1258": windows_1258(TEXT),
    "decomposed": unicodedata.normalize("NFD", TEXT).encode(),
    "semicolons": csv_file(STAFF, ";"),
    "a pasted range": csv_file(STAFF, "\t").rstrip(),
    "a sep= line": b"sep=;\r\n" + csv_file(STAFF, ";"),
    "old Mac line ends": csv_file(STAFF, line_end="\r"),
    "Unix line ends": csv_file(STAFF, line_end="\n"),
    "spaces": csv_file([[f" {cell}\xa0" for cell in row] for row in STAFF]),
    "a separator after each row": csv_file([STAFF[0], *([*row, ""] for row in STAFF[1:])]),
    "semicolons and commas in amounts": csv_file(
        [STAFF[0], *([*row[:6], f"{int(row[6]):,}", *row[7:]] for row in STAFF[1:])], ";"
    ),
    "other column order": csv_file([row[::-1] for row in STAFF]),
    "capital headers": csv_file([[cell.upper() for cell in STAFF[0]], *STAFF[1:]]),
}


def test_the_clean_sample():
    rows = values(csv_file(STAFF))
    assert len(rows) == 24
    assert rows[0] == {
        **{"code": "NV00001", "name": "Đỗ Văn Yến", "department": "Kinh doanh", "title": "Chuyên viên"},
        **{"start": date(2016, 5, 1), "end": None, "salary": 20_900_000, "dependants": 0},
        **{"schedule": "T2-T6", "bank_account": "001131383004"},
    }


@pytest.mark.parametrize("form", SAME)
def test_each_way_of_saving_gives_the_same_rows(form):
    assert values(SAME[form]) == values(csv_file(STAFF))


def test_either_place_for_the_tone_is_the_same_header_and_name():
    assert normal_form("Hoà Thuý") == normal_form("hòa thúy")


OLD = {
    "tcvn3": ("M· NV,Hä vµ tªn\nA1,NguyÔn V¨n H\xadng\nA2,§ç ThÞ Hµ\nA3,Lª Ých\n", "Lê ích"),
    "vni": ("Maõ NV,Hoï vaø teân\nA1,Nguyeãn Vaên Höng\nA2,Ñoã Thò Haø\nA3,LEÂ MYÕ\n", "LÊ MỸ"),
}


@pytest.mark.parametrize("encoding", OLD)
@pytest.mark.parametrize("save", ["bytes", "utf-8", "xlsx"])
def test_an_old_encoding_is_asked_about_and_then_read(encoding, save):
    text, last = OLD[encoding]
    rows = [line.split(",") for line in text.splitlines()]
    content = xlsx_file(rows) if save == "xlsx" else text.encode("latin-1" if save == "bytes" else save)
    with pytest.raises(Refusal, match="old Vietnamese encoding"):
        values(content)
    assert [row["name"] for row in values(content, encoding=encoding)] == [
        "Nguyễn Văn Hưng",
        "Đỗ Thị Hà",
        last,
    ]


def test_unicode_names_beside_old_ones_are_left_alone():
    content = xlsx_file([["Mã NV", "Họ và tên"], ["A1", "NguyÔn V¨n An"], ["A2", "Lê Hà"]])
    assert [row["name"] for row in values(content, encoding="tcvn3")] == ["Nguyễn Văn An", "Lê Hà"]


@pytest.mark.parametrize(
    "name", ["Lê Hà", "Lý Tú", "Hans Müller", "José Peña", "H'Hen Niê", "Y Blô Êban", "Zoë"]
)
def test_short_and_foreign_names_are_not_taken_for_an_old_encoding(name):
    assert values(csv_file([["Ma NV", "Ho ten"], ["A1", name]]))[0]["name"] == name


def test_a_remembered_encoding_is_not_used_on_a_unicode_file():
    assert (
        values(csv_file([["Ma NV", "Ho ten"], ["A1", "Lê Hà"]]), usual_encoding="tcvn3")[0]["name"] == "Lê Hà"
    )


def test_a_remembered_encoding_is_not_used_on_a_file_in_the_other():
    content = OLD["vni"][0].encode()
    assert values(content, usual_encoding="vni")[0]["name"] == "Nguyễn Văn Hưng"
    with pytest.raises(Refusal, match="old Vietnamese encoding"):
        values(content, usual_encoding="tcvn3")


def test_cells_may_leave_out_their_addresses():
    def without_addresses(content):
        return rewritten(content, lambda xml: re.sub(r'<c r="\w+"', "<c", xml))

    rows = [row[:5] for row in STAFF]
    assert values(without_addresses(xlsx_file(rows))) == values(csv_file(rows))
    with pytest.raises(Refusal, match=r"row 3, column C.*#REF!"):
        values(without_addresses(xlsx_file(rows, edit=lambda page: formula("#REF!")(page, 2, 2))))


def test_capitals_in_tcvn3():
    assert legacy.from_tcvn3("NGUYÔN V¡N") == "NGUYỄN VĂN"


def with_cell(row, column, write):
    return xlsx_file(typed(STAFF), edit=lambda page: write(page, row, column))


def formula(result):
    return lambda page, *at: page.write_formula(*at, "=Z1", None, result)


UNSAVED = rewritten(with_cell(2, 6, formula(7)), lambda xml: xml.replace("</f><v>7</v>", "</f><v/>"))
NEVER_CALCULATED = rewritten(
    with_cell(2, 6, formula(0)),
    lambda xml: xml.replace("<calcPr ", '<calcPr fullCalcOnLoad="1" '),
    "xl/workbook.xml",
)
PREFIXED = rewritten(
    with_cell(2, 5, formula("#N/A")),
    lambda xml: (
        xml.replace("<c r=", "<x:c  r=")
        .replace("</c>", "</x:c>")
        .replace("<worksheet ", '<worksheet xmlns:x="x" ')
    ),
)
STRAY = {
    "far corner": with_cell(1_048_575, 16_383, lambda page, *at: page.write(*at, "x")),
    "far row": with_cell(500_000, 0, lambda page, *at: page.write(*at, "x")),
    "far column": with_cell(5, 400, lambda page, *at: page.write(*at, "x")),
    "far diagonal": with_cell(499_000, 399, lambda page, *at: page.write(*at, "x")),
}
ODS_CELL = (
    '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="300"/>'
)
REFUSED = {
    "#REF!": (with_cell(2, 5, formula("#REF!")), r"row 3, column F \(Ngày nghỉ việc\).*#REF!"),
    "#REF! in xls": ((DATA / "staff-with-error.xls").read_bytes(), "Nhân sự, row 5, column F.*#REF!"),
    "#REF! in ods": (ods_file([STAFF[0], ["A1", "#REF!"]]), "row 2, column B.*#REF!"),
    "#N/A in text": (csv_file([STAFF[0][:3], ["A1", "Lê Hà", "#N/A"]]), "row 2, column C.*#N/A"),
    "#N/A with a prefix": (PREFIXED, "row 3, column F.*#N/A"),
    "a formula with no result": (UNSAVED, "row 3, column G.*no saved result"),
    "a formula never calculated": (NEVER_CALCULATED, "row 3, column G.*no saved result"),
    "letters lost": (csv_file([STAFF[0][:2], ["A1", "Nguy?n Van An"]]), "lost its Vietnamese"),
    "opened as Western": (csv_file([STAFF[0][:2], ["A1", "Nguyá»…n An"]]), "lost its Vietnamese"),
    "unquoted commas": (TEXT.replace("9800000", "9,800,000").encode(), "row 3: This row has 12 cells"),
    "a lost separator": (
        TEXT.replace("2022,,", "2022,", 1).encode() + b"A1,An,,,,,,,,\n",
        "row 3: This row has 9",
    ),
    "an open quote": (TEXT.replace("Bùi Văn Cường", '"Bùi Văn Cường').encode(), "Row 3 has a quotation mark"),
    "text cut short": (TEXT.rstrip()[:-25].encode(), "row 25: This row has"),
    "two encodings": (TEXT.encode() + b"A1,H\xe0 An\n", "Line 26 is in another encoding"),
    "empty": (b" \n", "empty"),
    "only a header": (csv_file(STAFF[:1]), "no rows of data"),
    "xlsx cut short": (XLSX[:-200], "damaged"),
    "xls cut short": (XLS[:3000], "damaged"),
    "only an xls signature": (SIGNATURE, "damaged"),
    "xlsx with a password": (
        XLS.replace("Workbook\0".encode("utf-16-le") + bytes(16), "EncryptedPackage\0".encode("utf-16-le")),
        "password",
    ),
    "xls with a password": (
        XLS.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00", 1),
        "password",
    ),
    "ods with a password": (ods_file(STAFF, manifest="<manifest:encryption-data/>"), "password"),
    "a PDF": (b"%PDF-1.7\n1 0 obj\n", "not a spreadsheet"),
    "a picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a spreadsheet"),
    "a Word file": (zip_file({"word/document.xml": "<a/>"}), "not a spreadsheet"),
    "a web page": (b"<html><table><tr><td>Ma NV", "save it as .xlsx"),
    "401 columns": (csv_file([STAFF[0], ["x"] * 401]), "limit of 400 columns"),
    "500,001 rows": (csv_file(STAFF[:1]) + b"\n" * 499_999 + b"A1,An\n", "limit of 500.000 rows"),
    "far corner": (STRAY["far corner"], "row 1.048.576, over the limit of 500.000 rows"),
    "far row": (STRAY["far row"], "limit of 500.000 rows"),
    "far column": (STRAY["far column"], "column OK, over the limit of 400 columns"),
    "far diagonal": (STRAY["far diagonal"], "row 499.001 and column OJ"),
    "far cell in xls": ((DATA / "staff-with-stray-cell.xls").read_bytes(), "row 65.536 and column IV"),
    "far cell in ods": (
        ods_file(STAFF, f"<table:table-row>{ODS_CELL}</table:table-row>"),
        "limit of 500.000 rows",
    ),
}


@pytest.mark.parametrize("form", REFUSED)
def test_a_file_that_cannot_be_read_says_why(form):
    content, cause = REFUSED[form]
    with pytest.raises(Refusal, match=cause):
        values(content)


def test_the_limits_on_size():
    with pytest.raises(Refusal, match="limit of 20 MB"):
        values(b"x" * (20 * 2**20 + 1))
    with pytest.raises(Refusal, match=r"Unpacked.*200 MB"):
        values(zip_file({"xl/workbook.xml": bytes(200 * 2**20 + 1)}))


def test_a_file_at_the_limits_is_read():
    assert len(values(csv_file([[*STAFF[0], *[""] * 389, "Ghi chú"], [*STAFF[1], *[""] * 389, "x"]]))) == 1
    assert (
        read_rows(csv_file(STAFF[:1]) + b"\n" * 499_998 + csv_file(STAFF[1:2]), "a", COLUMNS)[0].number
        == 500_000
    )


def test_an_error_or_mere_formatting_outside_what_is_read_is_ignored():
    far_format = with_cell(
        1_048_575, 16_383, lambda page, *at: page.write_blank(*at, None, page.default_date_format)
    )
    for content in (with_cell(2, 12, formula("#REF!")), with_cell(2, 6, formula(9_800_000)), far_format):
        assert values(content) == values(XLSX)


def test_a_stray_cell_on_a_hidden_sheet_is_never_loaded():
    content = workbook(
        {"A": typed(STAFF), "B": []}, hidden=["B"], edit=lambda page: page.write("XFD1048576", 1)
    )
    assert values(content) == values(XLSX)


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory is Linux's.")
def test_stray_cells_are_refused_in_a_process_capped_at_a_gigabyte(tmp_path):
    for name in (name for name in REFUSED if name.startswith("far")):
        (tmp_path / name).write_bytes(REFUSED[name][0])
    script = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from common.rules.messages import Refusal
from common.sheets.formats import open_tabs
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        [tab.load() for tab in open_tabs(path.read_bytes(), path.name)]
    except Refusal:
        print("refused")
"""
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["refused"] * 6


@given(
    st.sampled_from([XLSX, XLS, SAME["ods"], TEXT.encode()]),
    st.integers(0, 20_000),
    st.binary(min_size=1, max_size=8),
)
def test_a_damaged_file_gives_rows_or_a_reason(content, at, noise):
    at %= len(content)
    reading = read_sheet(content[:at] + noise + content[at + len(noise) :], "a", COLUMNS)
    assert reading.rows or reading.problems
