import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from common.models import AuditEntry
from tests.factories import hire
from tests.sheets.files import SAMPLES, csv_file, sample_rows, workbook

STAFF, TIMESHEET = SAMPLES / "staff.csv", SAMPLES / "timesheet-2026-04.csv"
APRIL = ("--month", "2026-04")


def run(*arguments):
    output = StringIO()
    call_command(*map(str, arguments), "--company", "SX", stdout=output, stderr=StringIO())
    return output.getvalue()


def refused(*arguments):
    with pytest.raises(CommandError) as caught:
        run("import_sheet", *arguments)
    assert caught.value.returncode == 2
    return str(caught.value)


@pytest.mark.parametrize("file", sorted((SAMPLES / "as-saved").iterdir()), ids=lambda file: file.name)
def test_each_file_as_offices_save_it_gives_the_expected_payslips(company, file):
    is_staff = file.name.startswith("staff")
    run("import_sheet", "staff", file if is_staff else STAFF)
    run("import_sheet", "timesheet", TIMESHEET if is_staff else file, *APRIL)
    payslips = json.loads(run("run_payroll", *APRIL, "--format", "json"))
    expected = json.loads((SAMPLES / "payslips-2026-04.expected.json").read_text())
    assert [{key: each[key] for key in expected[0]} for each in payslips] == expected


def test_a_dry_run_stores_nothing_and_a_repeat_changes_nothing(company):
    def counts(*more):
        return json.loads(run("import_sheet", "staff", STAFF, "--format", "json", *more))["counts"]

    assert counts("--dry-run")["add"] == 24
    assert not company.persons.exists()
    assert counts()["add"] == company.persons.count() == 24
    entries = AuditEntry.objects.count()
    assert counts() == {"add": 0, "update": 0, "same": 24, "skip": 0}
    assert AuditEntry.objects.count() == entries


def test_every_fault_is_placed_and_nothing_is_stored(company, tmp_path):
    rows = sample_rows("staff.csv")
    rows[3][6], rows[9][0] = "mười triệu", "NV00001"
    (file := tmp_path / "nhan-su.csv").write_bytes(csv_file(rows))
    amount, repeat = refused("staff", file).splitlines()
    assert amount.startswith("nhan-su.csv, dòng 4, cột G (Lương hợp đồng): “mười triệu”")
    assert repeat.startswith("nhan-su.csv, dòng 10, cột A (Mã NV):")
    assert "dòng 2" in repeat
    assert not company.persons.exists()
    assert not company.departments.exists()


def test_names_with_no_code_are_matched_when_unique(company, tmp_path):
    for code, name in (("A1", "Lê Thị Hòa"), ("A2", "Đỗ Yến"), ("A3", "Đỗ Yến")):
        hire(company, code, name)
    rows = [["Họ tên", 1, 2, 3], ["LÊ THỊ HOÀ", "X"], ["Đỗ Yến", "X"]]
    (file := tmp_path / "a.csv").write_bytes(csv_file(rows))
    (fault,) = refused("timesheet", file, *APRIL).splitlines()
    assert all(part in fault for part in ("dòng 3", "A2", "A3"))
    file.write_bytes(csv_file(rows[:2]))
    assert "(A1)" in run("import_sheet", "timesheet", file, *APRIL, "--dry-run")


def test_one_fault_in_many_cells_does_not_hide_the_next(company, tmp_path):
    run("import_sheet", "staff", STAFF)
    rows = [[cell.replace("X", "đi") for cell in row] for row in sample_rows(TIMESHEET.name)]
    (file := tmp_path / "a.csv").write_bytes(csv_file([*rows, ["ZZ9", *rows[1][1:]]]))
    assert "ZZ9" in refused("timesheet", file, *APRIL)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (("nothing", STAFF), "staff"),
        (("staff", SAMPLES / "missing.csv"), "missing.csv"),
        (("staff", SAMPLES), "samples"),
        (("timesheet", TIMESHEET), "--month"),
        (("timesheet", TIMESHEET, "--month", "2026-13"), "2026-13"),
        (("staff", STAFF, "--option", "colour=red"), "colour"),
        (("staff", STAFF, "--option", "effective"), "--option"),
        (("staff", STAFF, "--column", "Mã NV=Chiều cao"), "Chiều cao"),
        (("staff", STAFF, "--header-row", "-1"), "--header-row"),
    ],
)
def test_bad_arguments_exit_with_their_name(company, arguments, named):
    assert named in refused(*arguments)


def test_the_command_takes_the_same_corrections_as_the_screen(company, tmp_path):
    run("import_sheet", "staff", STAFF)
    rows = [["Số thẻ", 1, 2, 3], ["NV00001", "đi", "đi", "P"]]
    (file := tmp_path / "a.xlsx").write_bytes(workbook({"A": rows, "B": rows}))
    corrections = ("--sheet", "B", "--column", "Số thẻ=Mã NV", "--symbol", "Đi=X")
    run("import_sheet", "timesheet", file, *APRIL, *corrections)
    again = json.loads(run("import_sheet", "timesheet", file, *APRIL, "--format", "json"))
    assert again["counts"]["same"] == 1
    assert "đi → X" in " ".join(again["notices"])
