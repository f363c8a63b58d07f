import csv
from datetime import date
from decimal import Decimal
from io import StringIO
from pathlib import Path

import pytest
from django.urls import reverse

from common.access import Role
from common.rules.dates import Month
from common.rules.messages import Refusal
from common.sheets.importer import Change
from common.sheets.services import import_file
from tests.factories import hire, make_person, make_user
from timesheets.models import PersonMonth
from timesheets.papers import timesheet_workbook
from timesheets.selectors import leave_balances, marks_by_person, overtime_by_person
from timesheets.services import set_hours, set_leave_opening, set_marks

SAMPLES = Path(__file__).parents[1] / "data" / "samples"
APRIL = Month(2026, 4)


def load(company, content, name="timesheet", actor=None, **options):
    content = content.encode() if isinstance(content, str) else content
    options = options or ({} if name == "staff" else {"month": APRIL})
    return import_file(
        actor=actor, company=company, name=name, content=content, filename="file", options=options
    )


def sheet(*rows, days=range(1, 31)):
    """Each row is a code and its marks by day."""
    lines = [["Mã NV", "Họ và tên", *map(str, days)]]
    lines += [
        [code, "Trần Thị Mơ" if code else "", *(marks.get(day, "") for day in days)] for code, marks in rows
    ]
    return "\n".join(";".join(line) for line in lines)


def stored(company, first=APRIL.first_day):
    codes = dict(company.persons.values_list("pk", "code"))
    marks = marks_by_person(company, first, APRIL.last_day)
    return {(codes[pk], day.day): mark.symbol for pk, days in marks.items() for day, mark in days.items()}


def test_every_saved_form_of_the_sample_gives_its_marks(company):
    load(company, (SAMPLES / "staff.csv").read_bytes(), "staff")
    clean = (SAMPLES / "timesheet-2026-04.csv").read_text("utf-8-sig")
    expected = {
        (row["Mã NV"], day): row[str(day)]
        for row in csv.DictReader(StringIO(clean))
        for day in range(1, 31)
        if row[str(day)] not in ("", "L")
    }
    others = [
        path.read_bytes() for path in (SAMPLES / "as-saved").iterdir() if not path.name.startswith("staff")
    ]
    for content in [clean, *others]:
        PersonMonth.objects.all().delete()
        assert load(company, content).plan.notices == []
        assert stored(company) == expected
    printed = timesheet_workbook(company, APRIL, None, "Toàn công ty")[1]
    assert {line.change for line in load(company, printed).plan.lines} == {Change.SAME}


def test_an_unknown_symbol_names_its_cell_and_stores_nothing(company):
    hire(company, "A1"), hire(company, "A2")
    with pytest.raises(Refusal, match=r"(?s)3.*“Z” is not one of"):
        load(company, sheet(("A1", {1: "X"}), ("A2", {1: "X", 2: "Z"})))
    assert stored(company) == {}


def test_a_sheet_from_the_26th_to_the_25th_fills_two_months(company):
    hire(company, "A1")
    load(company, sheet(("A1", {27: "KL", 2: "P"}), days=[*range(26, 32), *range(1, 26)]))
    marks = next(iter(marks_by_person(company, date(2026, 3, 1), APRIL.last_day).values()))
    assert {day: mark.symbol for day, mark in marks.items()} == {date(2026, 3, 27): "KL", APRIL.day(2): "P"}


def test_a_second_row_holds_overtime_hours(company):
    person = hire(company, "A1")
    load(company, sheet(("A1", {1: "X", 2: "X"}), ("", {2: "2,5", 5: "8"})))
    hours = overtime_by_person(company, APRIL.first_day, APRIL.last_day)[person.pk]
    assert [(each.day.day, each.kind, each.hours) for each in hours] == [
        (2, "working", Decimal("2.5")),
        (5, "rest", 8),
    ]


def test_marks_outside_the_employment_are_left_out_and_only_paid_ones_noticed(company):
    hire(company, "A1", end=APRIL.day(2))
    plan = load(company, sheet(("A1", {2: "X", 3: "X", 6: "0", 30: "L"}))).plan
    assert stored(company) == {("A1", 2): "X"}
    assert [str(each) for each in plan.notices] == [
        "Marks outside the contract's dates are left out (1): A1 03/04/2026."
    ]


def test_marks_for_someone_with_no_contract_are_refused(company):
    make_person(company, "A1")
    with pytest.raises(Refusal, match="no contract"):
        load(company, sheet(("A1", {2: "X"})))


def test_an_empty_cell_clears_nothing_and_a_changed_one_is_previewed(company):
    person = hire(company, "A1")
    set_marks(actor=None, person=person, marks={APRIL.day(1): "P", APRIL.day(2): "X"})
    (line,) = load(company, sheet(("A1", {2: "KL"}))).plan.lines
    assert (line.change, line.detail) == (Change.UPDATE, "02/04: X → KL")
    assert stored(company) == {("A1", 1): "P", ("A1", 2): "KL"}


def test_a_timekeeper_imports_only_their_department(company):
    own, _other = hire(company, "A1", department="Kho"), hire(company, "A2")
    keeper = make_user(company, Role.TIMEKEEPER, department=own.contracts.get().department)
    with pytest.raises(Refusal, match="own department"):
        load(company, sheet(("A1", {1: "X"}), ("A2", {1: "X"})), actor=keeper)
    load(company, sheet(("A1", {1: "X"})), actor=keeper)
    assert stored(company) == {("A1", 1): "X"}


def test_overtime_is_imported_by_person_and_day(company):
    person = hire(company, "A1")
    header = "Mã NV;Ngày;Giờ làm thêm;Giờ làm thêm ban đêm;Giờ ca đêm\n"
    load(company, header + "A1;02/04/2026;2;1,5;\nA1;03/04/2026;;;8\n", "overtime")
    first, second = overtime_by_person(company, APRIL.first_day, APRIL.last_day)[person.pk]
    assert (first.hours, first.night_hours, second.night_shift_hours) == (2, Decimal("1.5"), 8)
    for rows, cause in [
        ("A1;06/04/2026;2;;\nA1;06/04/2026;1;;", "same person and day"),
        ("A1;06/05/2026;2;;", "Give a date"),
        ("A1;06/04/2026;17;;", "from 0 to 16"),
        ("A1;05/04/2026;;;8", "night overtime"),
    ]:
        with pytest.raises(Refusal, match=cause):
            load(company, header + rows, "overtime")


def test_opening_balances_are_imported_but_never_one_s_own(company):
    person = hire(company, "A1", start=date(2025, 1, 1))
    content = "Mã NV;Phép tồn;Đã nghỉ\nA1;2,5;1"
    with pytest.raises(Refusal, match="their own"):
        load(company, content, "leave-balances", make_user(company, Role.HR_CLERK, person=person), year=2026)
    load(company, content, "leave-balances", year=2026)
    assert leave_balances(company, APRIL.last_day)[person.pk].remaining == Decimal("13.5")
    assert load(company, content, "leave-balances", year=2026).plan.lines[0].change == Change.SAME


@pytest.mark.parametrize("name", ["timesheet", "overtime", "leave-balances"])
def test_each_template_imports_again_unchanged(company, client_as, name):
    person, _other = hire(company, "A1"), hire(company, "A2")
    set_marks(actor=None, person=person, marks={APRIL.day(1): "X/2", APRIL.day(4): "X"})
    set_hours(actor=None, person=person, hours={APRIL.day(4): "2,5"})
    set_leave_opening(actor=None, person=person, year=2026, carried=Decimal("1.5"))
    options = {"year": 2026} if name == "leave-balances" else {"month": "04/2026"}
    clerk = client_as(make_user(company, Role.HR_CLERK))
    template = clerk.post(reverse("sheets:upload", args=[name]), {**options, "template": 1}).content
    changes = [line.change for line in load(company, template, name, **options).plan.lines]
    assert changes[0] == Change.SAME
    assert set(changes) <= {Change.SAME, Change.SKIP}
