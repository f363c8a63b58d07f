"""Builds the files that the tests read."""

import csv
import zipfile
from datetime import date
from io import BytesIO, StringIO
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

SAMPLES = Path(__file__).parent.parent / "data" / "samples"


def csv_file(rows, separator=",", encoding="utf-8", line_end="\r\n"):
    text = StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    return text.getvalue().encode(encoding)


def sample_rows(name):
    return list(csv.reader((SAMPLES / name).read_text(encoding="utf-8").splitlines()))


def xlsx_file(rows, **more):
    return workbook({"Sheet1": rows}, **more)


def workbook(sheets, *, merges=(), hidden=(), edit=None):
    """`merges` and `edit(page)` apply to the last sheet."""
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        # As saved by Excel, whose formulas carry their results.
        book.calc_on_load = False
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            if name in hidden:
                page.hide()
            for area in merges if name == [*sheets][-1] else ():
                page.merge_range(area, "", book.add_format())
            for line, row in enumerate(rows):
                for column, value in enumerate(row):
                    if value != "":
                        (page.write_string if isinstance(value, str) else page.write)(line, column, value)
        if edit:
            edit(page)
    return output.getvalue()


def zip_file(members):
    output = BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def rewritten(content, change, member="xl/worksheets/sheet1.xml"):
    archive = zipfile.ZipFile(BytesIO(content))
    members = {name: archive.read(name) for name in archive.namelist()}
    return zip_file({**members, member: change(members[member].decode())})


def ods_file(rows, after="", manifest="<manifest/>"):
    def cell(value):
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        if isinstance(value, int):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        note = "<office:annotation><text:p>xem lại</text:p></office:annotation>"
        return (
            f'<table:table-cell office:value-type="string">{note}<text:p>{value}</text:p></table:table-cell>'
        )

    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}{rest}</table:table-row>" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row>{after}'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    table = f'<office:spreadsheet><table:table table:name="Trang1">{body}</table:table></office:spreadsheet>'
    return zip_file(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": manifest,
            "content.xml": f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>",
        }
    )


def cells_of(content, sheet=0):
    return CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_index(sheet).to_python(False)
