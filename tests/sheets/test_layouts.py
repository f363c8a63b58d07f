"""Finding the sheet, the header, the rows of data and each mark's date."""

from datetime import date

import pytest

from common.rules.dates import Month, days_between
from common.sheets.body import Skip
from common.sheets.importer import CODE, NAME, Column, Kind
from common.sheets.reading import read_sheet
from common.sheets.understanding import Choices
from tests.sheets.files import csv_file, workbook, xlsx_file

APRIL = Month(2026, 4)
COLUMNS = [
    CODE,
    NAME,
    Column("department", "Phòng ban"),
    Column("salary", "Lương hợp đồng", Kind.WHOLE, ("Mức lương", "Lương chính")),
]
HEADER = ["Mã NV", "Họ và tên", "Lương hợp đồng"]
PEOPLE = [["A1", "Đỗ Văn Yến", 9_000_000], ["A2", "Tống Thị Công", 8_000_000]]
EXPECTED = [dict(zip(("code", "name", "salary"), row, strict=True)) for row in PEOPLE]


def read(content, columns=COLUMNS, /, month=None, **choices):
    return read_sheet(content, "a", columns, month=month, choices=Choices(**choices))


def faults(reading):
    return " ".join(str(reading.placed_message(each)) for each in reading.problems)


def values(reading):
    assert faults(reading) == ""
    return [row.values for row in reading.rows]


def test_the_data_is_found_behind_a_legend_and_a_hidden_copy():
    sheets = {
        "Ký hiệu": [["Mã", "Ý nghĩa"], ["X", "Đi làm"]],
        "DM": [HEADER, ["Z9", "Ai Đó", 1]],
        "Lương": [HEADER, *PEOPLE],
    }
    assert values(read(workbook(sheets, hidden=["DM"]))) == EXPECTED


def test_several_sheets_that_fit_are_asked_about():
    content = workbook({"Cũ": [HEADER, ["Z9", "Ai Đó", 1]], "Mới": [HEADER, *PEOPLE], "Mẫu": [HEADER]})
    assert "Several sheets could hold the data: Cũ, Mới." in faults(read(content))
    assert values(read(content, sheet="mới")) == values(read(content, usual_sheet="Mới")) == EXPECTED
    assert "no sheet named “Khác”" in faults(read(content, sheet="Khác"))


def test_of_a_sheet_for_each_month_the_chosen_month_is_read():
    content = workbook({"T3-2026": [HEADER, ["Z9", "Ai Đó", 1]], "T4-2026": [HEADER, *PEOPLE]})
    assert values(read(content, month=APRIL)) == EXPECTED


@pytest.mark.parametrize(
    "guide",
    [["A", "B", "1"], ["(1)", "(2)", "(3)"], [1, 2, 3], ["(*)", "(*)", ""], ["", "-", "đồng/tháng"], []],
)
def test_a_merged_header_under_a_letterhead(guide):
    rows = [["CÔNG TY CỔ PHẦN SÔNG XANH"], ["Họ và tên", "người lập"], *[[]] * 9]
    rows += [
        ["MÃ\nNHÂN VIÊN", "Họ tên (*)", "Lương"],
        ["", "", "hợp đồng"],
        ["", "", "(VNĐ)"],
        guide,
        *PEOPLE,
    ]
    reading = read(xlsx_file(rows, merges=["A12:A14", "B12:B14"]))
    assert values(reading) == EXPECTED
    assert (reading.header.top, reading.header.end) == (11, 14)


def test_a_two_row_header_saved_as_text():
    assert (
        values(read(csv_file([["Mã NV", "Họ và tên", "Thu nhập"], ["", "", "Lương chính"], *PEOPLE])))
        == EXPECTED
    )


@pytest.mark.parametrize(
    "code", ["Mã nhân viên", "Mã N.Viên", "MSNV", "ma nv", "MÃ_NV", " Mã\nNV: ", "Mã số NV"]
)
def test_other_headers_for_the_code(code):
    assert values(read(csv_file([[code, "HO & TEN", "Lương HĐ"], *PEOPLE]))) == EXPECTED


@pytest.mark.parametrize(
    ("header", "first", "merges"),
    [
        (["Họ đệm", "Tên"], "Đỗ Văn", []),
        (["Họ và tên", ""], "Đỗ Văn", ["B1:C1"]),
        (["Họ và tên", ""], "Đỗ Văn", []),
        (["Họ và tên", "Tên"], "Đỗ Văn Yến", []),
    ],
)
def test_family_and_given_name_in_two_columns(header, first, merges):
    content = xlsx_file([["Mã NV", *header, "Mức lương"], ["A1", first, "Yến", 9_000_000]], merges=merges)
    assert values(read(content)) == EXPECTED[:1]


def test_a_column_that_is_not_recognised_is_named_and_can_be_mapped():
    content = csv_file([["Mã NV", "Họ và tên", "Tiền công"], *PEOPLE])
    assert str(read(content).notices[0]) == "These columns were not read: C (Tiền công)."
    assert values(read(content, columns={"tiencong": "salary"})) == EXPECTED


def test_two_columns_for_one_thing_are_asked_about():
    content = csv_file(
        [["Mã NV", "Họ và tên", "Mức lương", "Lương chính"], *([*row[:2], 1, row[2]] for row in PEOPLE)]
    )
    assert "Columns C, D could each be “Lương hợp đồng”" in faults(read(content))
    assert values(read(content, columns={"luongchinh": "salary"})) == EXPECTED


def test_a_table_with_no_header_is_mapped_by_position():
    assert "not found: Mã NV" in faults(read(csv_file(PEOPLE)))
    assert (
        values(read(csv_file(PEOPLE), header_row=0, columns={"@0": "code", "@1": "name", "@2": "salary"}))
        == EXPECTED
    )


@pytest.mark.parametrize(
    "rows",
    [
        [["ĐVT: 1.000 đồng"], HEADER],
        [HEADER, ["", "", "nghìn đồng"]],
        [[*HEADER[:2], "Mức lương (triệu đồng)"]],
    ],
)
def test_amounts_in_another_unit_are_refused(rows):
    assert "another unit" in faults(read(csv_file([*rows, *PEOPLE])))


@pytest.mark.parametrize(
    "title",
    ["Công ty CP Sông Xanh", "Công ty Đông Á", "Ngân hàng (tỷ lệ)", "Đơn vị: Triều Đông Bắc", "ĐVT: đồng"],
)
def test_a_letterhead_is_not_taken_for_a_unit(title):
    assert values(read(csv_file([[title], HEADER, *PEOPLE]))) == EXPECTED


def test_departments_totals_signatures_and_legends_are_skipped_and_counted():
    rows = [
        ["STT", *HEADER],
        ["I", "", "Phòng Kế toán", 9_000_000],
        [1, *PEOPLE[0]],
        ["", "", "Cộng", 9_000_000],
        [],
        ["STT", *HEADER],
        ["", "Kinh doanh"],
        [2, *PEOPLE[1]],
        [3],
        ["Tổng cộng", "", "", 17_000_000],
        ["", "", "", "Hà Nội, ngày 30 tháng 4 năm 2026"],
        ["", "Người lập biểu", "", "Giám đốc"],
        ["", "Trần Thị Mơ", "", "Lê Văn Giang"],
        ["", "X", "Đi làm"],
    ]
    reading = read(xlsx_file(rows))
    assert values(reading) == EXPECTED
    assert list(reading.body.skipped.values()) == [
        *(Skip.GROUP, Skip.TOTAL, Skip.EMPTY, Skip.HEADER, Skip.GROUP, Skip.EMPTY, Skip.TOTAL),
        *[Skip.FOOTER] * 4,
    ]


def test_a_total_with_no_label_is_skipped_only_if_it_adds_up():
    assert values(read(xlsx_file([HEADER, *PEOPLE, ["", "", 17_000_000]]))) == EXPECTED
    assert "row 4, column A (Mã NV): This row names nobody" in faults(
        read(xlsx_file([HEADER, *PEOPLE, ["", "", 7_000_000]]))
    )


@pytest.mark.parametrize(
    "row", [["", "Nguyễn Văn An", ""], ["", "Tong Van An", 5], ["A3", "", ""], ["GD", "Phong Lê", ""]]
)
def test_a_person_is_never_taken_for_a_note(row):
    assert len(values(read(xlsx_file([HEADER, PEOPLE[0], row, PEOPLE[1]])))) == 3


def test_people_below_a_signature_block_are_read():
    assert (
        values(read(xlsx_file([HEADER, PEOPLE[0], ["Người lập biểu"], ["(Ký, họ tên)"], HEADER, PEOPLE[1]])))
        == EXPECTED
    )


def test_a_second_table_with_other_columns_is_not_read_as_the_first():
    rows = [
        [*HEADER, "Thưởng"],
        [*PEOPLE[0], 5],
        [],
        ["Mã NV", "Họ và tên", "Thưởng", "Lương hợp đồng"],
        ["A2", "Lê An", 5, 8],
    ]
    assert "row 4" in faults(read(xlsx_file(rows)))


def test_a_table_above_the_one_that_was_chosen_is_not_lost():
    rows = [[*HEADER[:2], "Tiền công"], PEOPLE[0], [], HEADER, PEOPLE[1]]
    assert "row 2: This looks like data, but it is above the header on row 4" in faults(read(xlsx_file(rows)))


def test_a_headcount_and_formulas_copied_down_are_not_people():
    assert (
        values(read(xlsx_file([HEADER, *PEOPLE, ["", 0, 0], ["", "", "-"], [12, "Tổng cộng", 17_000_000]])))
        == EXPECTED
    )


def test_a_department_whose_name_starts_like_a_total():
    rows = [
        ["Phòng ban", "Họ và tên", "Mức lương"],
        ["Cộng đồng", "Đỗ Văn Yến", 5],
        ["Tổng quản lý", "Sùng A Lử", 6],
    ]
    assert len(values(read(csv_file(rows)))) == 2


def test_a_group_header_over_two_amounts_is_asked_about():
    rows = [[*HEADER, ""], ["", "", "Cũ", "Mới"], [*PEOPLE[0], 5]]
    assert "Columns C, D could each be" in faults(read(xlsx_file(rows, merges=["A1:A2", "B1:B2", "C1:D1"])))


def test_hidden_rows_are_read_with_a_notice():
    reading = read(xlsx_file([HEADER, *PEOPLE], edit=lambda page: page.set_row(2, options={"hidden": True})))
    assert values(reading) == EXPECTED
    assert str(reading.notices[0]) == "Hidden rows were read too: 1 of them, from row 3."


def test_the_clerk_overrules_which_rows_are_data():
    reading = read(xlsx_file([HEADER, *PEOPLE, ["", "John Smith"]]), keep_rows=[4], leave_rows=[2])
    assert [row["name"] for row in values(reading)] == ["Tống Thị Công", "John Smith"]


def test_a_merged_department_belongs_to_each_row_but_a_merged_amount_does_not():
    rows = [[*HEADER, "Phòng ban"], [*PEOPLE[0], "Kho"], PEOPLE[1]]
    assert [row["department"] for row in values(read(xlsx_file(rows, merges=["D2:D3"])))] == ["Kho", "Kho"]
    assert "row 3, column C" in faults(read(xlsx_file([*rows[:2], PEOPLE[1][:2]], merges=["C2:C3"])))


def test_a_table_that_is_not_about_people():
    columns = [
        Column("day", "Ngày", Kind.DATE, required=True),
        Column("text", "Nội dung"),
        Column("sum", "Số tiền", Kind.WHOLE),
    ]
    rows = [
        ["Ngày", "Nội dung", "Số tiền"],
        ["", "Số dư đầu kỳ", 5],
        ["03/04/2026", "Tổng tiền mua CP", 7],
        ["", "Tổng cộng", 12],
    ]
    assert values(read(csv_file(rows), columns)) == [
        {"day": date(2026, 4, 3), "text": "Tổng tiền mua CP", "sum": 7}
    ]


def timesheet(rows, month=APRIL, save=xlsx_file, merges=(), **choices):
    content = save(rows, merges=merges) if merges else save(rows)
    symbols = ["X", "P", "Ô", "O", "X/2", "0.5", "TS"]
    return read_sheet(
        content, "a", [CODE, NAME], month=month, by_day=True, symbols=symbols, choices=Choices(**choices)
    )


def marks(reading):
    assert faults(reading) == ""
    return [{day: mark for day, mark in row.days.items() if mark} for row in reading.rows]


def grid(headers, *cells):
    return [["Mã NV", "Họ và tên", *headers], ["A1", "Đỗ Văn Yến", *cells]]


@pytest.mark.parametrize(
    "write",
    [
        lambda day: day,
        lambda day: day.day,
        lambda day: f"{day:%d}",
        lambda day: f"Ngày {day.day}",
        lambda day: f"{day:%d/%m}",
        lambda day: f"{day:%d/%m/%Y}",
        lambda day: f"{day:%m/%d/%Y}",
        lambda day: f"{day:%d-%b}",
        lambda day: day.isoformat(),
        lambda day: (day - date(1899, 12, 30)).days,
        lambda day: f"{day.day}\n{['T2', 'T3', 'T4', 'T5', 'T6', 'T7', 'CN'][day.weekday()]}",
    ],
)
@pytest.mark.parametrize(
    ("first", "last"),
    [
        (date(2026, 4, 1), date(2026, 4, 30)),
        (date(2026, 3, 26), date(2026, 4, 25)),
        (date(2025, 12, 21), date(2026, 1, 20)),
    ],
)
def test_each_mark_goes_to_its_real_date(write, first, last):
    days = list(days_between(first, last))
    reading = timesheet(grid(map(write, days), "P", *[""] * (len(days) - 2), "X"), Month.of(last))
    assert marks(reading) == [{first: "P", last: "X"}]
    assert reading.period == (first, last)


def test_thirty_one_columns_serve_any_month_until_one_too_many_is_marked():
    assert marks(timesheet(grid(range(1, 32), *["X"] * 28), Month(2026, 2)))[0].keys() == set(
        Month(2026, 2).days()
    )
    assert "column AG: “X” stands under a day" in faults(timesheet(grid(range(1, 32), *["X"] * 31)))
    assert "column AG" in faults(
        timesheet(grid(days_between(date(2026, 4, 1), date(2026, 5, 1)), *["X"] * 31))
    )
    opening_in_february = timesheet(
        grid([*range(26, 32), *range(1, 26)], "P", "", "", "", "", "", "X"), Month(2026, 3)
    )
    assert marks(opening_in_february) == [{date(2026, 2, 26): "P", date(2026, 3, 1): "X"}]


def test_the_official_form_numbers_its_columns_under_the_days():
    rows = [
        ["Mẫu số 01a - LĐTL (Ban hành theo Thông tư số 200/2014/TT-BTC ngày 22 tháng 12 năm 2014)"],
        ["STT", "Họ và tên", "Ngạch bậc", "Ngày trong tháng", *[""] * 30, "Quy ra công"],
        ["", "", "", *range(1, 32), "Số công hưởng lương", "Số công nghỉ"],
        ["A", "B", "C", *range(1, 34)],
        [1, "Đỗ Văn Yến", "", "X", *[""] * 30, 1, 0],
    ]
    for save in (xlsx_file, csv_file):
        assert marks(timesheet(rows, save=save)) == [{date(2026, 4, 1): "X"}]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (
            [["BẢNG CHẤM CÔNG THÁNG 3/2026"], *grid(range(1, 31), "X")],
            "says 03/2026, but the chosen month is 04/2026",
        ),
        ([["Tháng 03 năm 2026"], *grid(range(1, 31), "X")], "says 03/2026"),
        (
            [["Từ ngày 26/04/2026 đến ngày 25/05/2026"], *grid([*range(26, 31), *range(1, 26)], "X")],
            "says 05/2026",
        ),
        (grid(Month(2026, 3).days(), "X"), "from 01/03/2026 to 31/03/2026, but the chosen month is 04/2026"),
        ([["", "", "CN", "T2", "T3", "T4", "T5", "T6"], *grid(range(1, 7), "X")], "01/04/2026 “CN”"),
        (grid([1, 2, 3, 4, 4, 5, 6], "X"), "“4” in column G is repeated"),
        (grid([1, 2, 3, "", 5, 6, 7], "X", "X", "X", "X"), "Column F stands among the days"),
        (grid([1, 2, 3], date(2026, 2, 1)), "turned this mark into the date 01/02/2026"),
        ([*grid([1, 2, 3], "X"), ["", "", "X", "P"]], "row 3, column A (Mã NV): This row names nobody"),
        ([["Mã NV", "Họ và tên", "Tổng công"], ["A1", "Lê An", 22]], "not found: 1, 2, 3"),
    ],
)
def test_a_timesheet_that_could_be_misdated_is_refused(rows, cause):
    assert cause in faults(timesheet(rows))


@pytest.mark.parametrize("lead", [["", ""], ["", "Tăng ca"], ["A1", "Đỗ Văn Yến"]])
def test_two_rows_a_person_with_overtime_below(lead):
    rows = [*grid([1, 2, 3], "X", "X", "P"), [*lead, 2, "1,5"], ["A2", "Lê An", "X"], ["", "", "", "", 4]]
    reading = timesheet(rows)
    assert [len(each) for each in marks(reading)] == [3, 1]
    assert [row.hours_by_day for row in reading.rows] == [
        {date(2026, 4, 1): "2", date(2026, 4, 2): "1,5"},
        {date(2026, 4, 3): "4"},
    ]


def test_a_count_under_the_last_person_is_not_their_overtime():
    rows = [*grid([1, 2, 3], "X", "X"), ["A2", "Lê An", "X"]]
    assert [row.hours_by_day for row in timesheet([*rows, ["", "Tổng", 2, 1]]).rows] == [{}, {}]
    assert "row 4" in faults(timesheet([*rows, ["", "", 2, 1]]))


@pytest.mark.parametrize(
    "rows", [[["A1", "Lê An", 0.5, 0.5], ["", "", 0.5, 0.5]], [["A1", "Lê An", "X"], ["", "Ca đêm", 8]]]
)
def test_an_afternoon_or_a_night_shift_is_not_taken_for_overtime(rows):
    assert not any(row.hours_by_day for row in timesheet([grid([1, 2, 3])[0], *rows]).rows)


def test_a_joiner_with_few_marks_after_a_note_is_read():
    assert (
        len(
            marks(
                timesheet([["Họ và tên", 1, 2, 3], ["Lê An", "X"], ["Ghi chú: mới vào"], ["Đỗ Yến", "", "X"]])
            )
        )
        == 2
    )


def test_a_leave_merged_across_its_days_marks_each():
    assert list(marks(timesheet(grid([1, 2, 3, 4], "X", "TS"), merges=["D2:F2"]))[0].values()) == [
        "X",
        "TS",
        "TS",
        "TS",
    ]


CLOCK = [
    ["Mã NV", "Ngày", "Ký hiệu", "Tăng ca"],
    ["A1", "01/04/2026", "x", "2"],
    ["A2", "01/04/2026", "p", "0"],
    ["A1", "02/04/2026", "X", ""],
]


def test_one_row_a_person_day():
    reading = timesheet(CLOCK)
    assert marks(reading) == [{date(2026, 4, 1): "X", date(2026, 4, 2): "X"}, {date(2026, 4, 1): "P"}]
    assert [row.hours_by_day for row in reading.rows] == [{date(2026, 4, 1): "2"}, {}]
    assert "row 5, column B (Ngày): This person already has 01/04/2026 on row 2" in faults(
        timesheet([*CLOCK, CLOCK[1]])
    )
    assert "chosen month is 06/2026" in faults(timesheet(CLOCK, Month(2026, 6)))


def test_symbols_ignore_case_and_spaces_but_not_accents():
    reading = timesheet(grid(range(1, 8), " x ", "x / 2", "ô", "o", "O\u0302", "0,5", "n"))
    assert list(marks(reading)[0].values()) == ["X", "X/2", "Ô", "O", "Ô", "0.5", "n"]


def test_a_learnt_symbol_never_overrules_the_companys_table():
    reading = timesheet(grid([1, 2, 3], "N", "O"), symbols={"n": "X", "o": "Ô"})
    assert list(marks(reading)[0].values()) == ["X", "O"]
