from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.access import Role
from common.rules.dates import Month
from common.rules.messages import Refusal
from people.models import Person
from tests.factories import hire, make_user
from timesheets.models import PunchLog
from timesheets.rules.punches import Shift, propose, read_log, shifts_from
from timesheets.selectors import marks_by_person, overtime_by_person
from timesheets.services import set_marks
from timesheets.services.punches import confirm_punch_log, load_punch_log

APRIL = Month(2026, 4)


def at(text):
    """Day of April and time: "01 08:00"."""
    return datetime.fromisoformat(f"2026-04-{text}")


def paired(*texts):
    return [f"{each.start:%d %H}-{each.end:%d %H}" for each in shifts_from(map(at, texts))]


def test_lunch_and_double_punches_are_one_shift():
    assert paired("01 08:00", "01 08:01", "01 12:00", "01 13:00", "01 17:00") == ["01 08-01 17"]


def test_a_night_shift_belongs_to_the_day_it_began():
    assert paired("01 06:00", "01 22:00", "02 06:00", "02 22:00", "03 06:00") == [
        "01 06-01 06",
        "01 22-02 06",
        "02 22-03 06",
    ]


def test_a_forgotten_punch_spoils_only_its_own_day():
    later = [f"0{day} {time}" for day in (7, 8, 9) for time in ("07:30", "19:00")]
    assert paired("06 19:00", *later) == ["06 19-06 19", "07 07-07 19", "08 07-08 19", "09 07-09 19"]


def test_a_week_of_twelve_hour_nights():
    punches = [text for day in range(1, 8) for text in (f"0{day} 18:00", f"0{day + 1} 06:00")]
    assert paired(*punches) == [f"0{day} 18-0{day + 1} 06" for day in range(1, 8)]


@pytest.mark.parametrize(
    ("start", "end", "scheduled", "expected"),
    [
        ("01 07:50", "01 17:20", "1", "1 0 0 0"),
        ("01 08:00", "01 16:00", "1", "1 0 0 0"),
        ("01 08:00", "01 15:59", "1", "0.5 0 0 0"),
        ("01 08:00", "01 11:30", "1", "0.5 0 0 0"),
        ("01 08:00", "01 11:29", "1", "0 0 0 0"),
        ("01 08:00", "01 19:40", "1", "1 2.5 0 0"),
        ("01 21:55", "02 06:05", "1", "1 0 0 8"),
        ("01 18:00", "02 06:00", "1", "1 0 4 4"),
        ("04 08:00", "04 12:00", "0.5", "1 0 0 0"),
        ("05 08:00", "05 17:00", "0", "0 8 0 0"),
        ("05 22:00", "06 06:00", "0", "0 0 8 0"),
        ("01 08:00", "01 08:00", "1", "0 0 0 0"),
        ("01 17:00", "02 08:00", "1", "0 0 0 0"),
    ],
)
def test_part_worked_overtime_night_overtime_and_night_hours(start, end, scheduled, expected):
    found = propose([Shift(at(start), at(end))], Decimal(scheduled))
    figures = [found.worked, found.overtime, found.night_overtime, found.night_shift]
    assert figures == [Decimal(each) for each in expected.split()]
    assert bool(found.doubt) == (not any(figures))


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_log_as_clocks_write_it(encoding):
    text = "ID\tTime\tState\r\n     007\t2026-04-01 08:00:00\t1\t0\r\n7\t2026-04-01 17:00:00\r\n\r\n"
    assert read_log(text.encode(encoding)) == {"7": [at("01 08:00"), at("01 17:00")]}


def test_a_bad_line_is_named():
    with pytest.raises(Refusal, match="Line 2"):
        read_log(b"7\t2026-04-01 08:00:00\n7\t2026-04-31 08:00:00")


@given(st.binary(max_size=60))
def test_other_files_are_refused(content):
    with pytest.raises(Refusal, match="not a time clock's log"):
        read_log(content)


@pytest.fixture
def worker(company):
    person = hire(company, "A1", department="Kho")
    Person.objects.update(clock_number="007")
    return person


def load(company, *punches, actor=None, month=APRIL):
    content = "\n".join(f"{number}\t2026-04-{text}:00\t1\t0" for number, text in punches).encode()
    load_punch_log(actor=actor, company=company, month=month, filename="attlog.dat", content=content)


@pytest.mark.parametrize(("with_overtime", "hours"), [(False, [(3, 0, 8)]), (True, [(1, 2, 0), (3, 0, 8)])])
def test_nothing_counts_until_confirmed_and_typed_marks_stay(company, worker, with_overtime, hours):
    times = ["01 08:00", "01 19:00", "02 08:00", "02 17:00", "03 22:00", "04 06:00", "07 08:00"]
    load(company, *[(7, each) for each in times], (99, "01 08:00"))
    span = (company, APRIL.first_day, APRIL.last_day)
    assert (marks_by_person(*span), PunchLog.objects.get().unknown_numbers) == ({}, ["99"])
    set_marks(actor=None, person=worker, marks={APRIL.day(2): "CT"})
    confirm_punch_log(actor=None, company=company, month=APRIL, with_overtime=with_overtime)
    assert {day.day: mark.symbol for day, mark in marks_by_person(*span)[worker.pk].items()} == {
        1: "X",
        2: "CT",
        3: "X",
    }
    assert [(e.day.day, e.hours, e.night_shift_hours) for e in overtime_by_person(*span)[worker.pk]] == hours
    with pytest.raises(Refusal, match="No punch log is waiting"):
        confirm_punch_log(actor=None, company=company, month=APRIL)


def test_logs_that_cannot_be_used(company, worker):
    other = hire(company, "A2")
    keeper = make_user(company, Role.TIMEKEEPER, department=other.contracts.get().department)
    with pytest.raises(Refusal, match="no punch in 05/2026"):
        load(company, (7, "01 08:00"), month=APRIL + 1)
    with pytest.raises(Refusal, match="No number in the log"):
        load(company, (7, "01 08:00"), actor=keeper)
    Person.objects.filter(pk=other.pk).update(clock_number="7")
    with pytest.raises(Refusal, match="A1 and A2 have the same"):
        load(company, (7, "01 08:00"))


@pytest.mark.parametrize(
    ("text", "hour"),
    [
        ("7\t03/04/2026 17:04", 17),
        ("7;3.4.2026;7:04:00;1", 7),
        ("7\t2026/04/03 05:04:00 PM\t1", 17),
        ("7,03/04/2026 5:04 CH", 17),
        ("7,03/04/2026 12:04 SA", 0),
        ("Xuất ngày 02/05/2026\nMã\tGiờ\n7\t2026-04-03T07:04", 7),
    ],
)
def test_a_log_saved_again_by_excel_reads_day_first_and_by_its_half_of_the_day(text, hour):
    assert read_log(text.encode()) == {"7": [datetime.fromisoformat(f"2026-04-03 {hour:02}:04")]}


def test_a_log_written_month_first_names_its_line():
    with pytest.raises(Refusal, match="Line 2"):
        read_log(b"7\t04/03/2026 07:58\n7\t04/13/2026 07:58")
