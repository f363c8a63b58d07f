from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from common.models import AuditEntry
from common.rules.dates import Month
from common.rules.messages import Refusal
from people.models import Holiday
from tests.factories import hire
from tests.timesheets.factories import approved_leave
from timesheets.models import PersonMonth
from timesheets.selectors import (
    approved_leave_by_person,
    days_worked_by_person,
    leave_balances,
    legend_of,
    marks_by_person,
    overtime_by_person,
    revisions_by_month,
)
from timesheets.services import fill_from_schedule, set_hours, set_marks

APRIL = Month(2026, 4)
SPAN = (APRIL.first_day, APRIL.last_day)


def symbols(person):
    marks = marks_by_person(person.company, *SPAN).get(person.pk, {})
    return {day.day: mark.symbol for day, mark in marks.items()}


@pytest.mark.parametrize(
    ("spellings", "paid", "worked"),
    [
        ("X x + 1 1.0 CT H", "1", "1"),
        ("X/2 0,5 0.5 0.50 1/2", "0.5", "0.5"),
        ("P R NB T N", "1", "0"),
        ("P/2", "1", "0.5"),
        ("Ô o\u0302 Cô CÔ TS KL Ro 0 0.0 NL NK L", "0", "0"),
    ],
)
def test_what_the_default_symbols_pay(company, spellings, paid, worked):
    legend = legend_of(company)
    marks = [legend.find(text) for text in spellings.split()]
    assert {(mark.paid, mark.worked) for mark in marks} == {(Decimal(paid), Decimal(worked))}


def test_accents_count_and_spaces_do_not(company):
    legend = legend_of(company)
    assert legend.find("O") is None
    assert legend.find("10") is None
    assert legend.find(" x / 2 ").symbol == "X/2"


def test_filling_follows_each_schedule_and_the_employment_dates(company):
    office, guard = hire(company), hire(company, schedule="T2-T7")
    joiner, leaver = hire(company, start=date(2026, 4, 23)), hire(company, end=date(2026, 4, 3))
    fill_from_schedule(actor=None, company=company, month=APRIL)
    worked = days_worked_by_person(company, *SPAN)
    assert worked == {office.pk: 20, guard.pk: 24, joiner.pk: 4, leaver.pk: 3}
    assert PersonMonth.objects.count() == 4


def test_filling_keeps_marks_and_is_safe_to_repeat(company):
    person = hire(company)
    set_marks(actor=None, person=person, marks={APRIL.day(2): "kl"})
    fill_from_schedule(actor=None, company=company, month=APRIL, through=APRIL.day(6))
    assert symbols(person) == {1: "X", 2: "KL", 3: "X", 6: "X"}
    assert fill_from_schedule(actor=None, company=company, month=APRIL, through=APRIL.day(6)) == 0


def test_work_on_a_day_off_is_never_an_extra_day(company):
    person = hire(company)
    set_marks(actor=None, person=person, marks={APRIL.day(3): "X", APRIL.day(4): "X", APRIL.day(30): "X"})
    assert days_worked_by_person(company, *SPAN) == {person.pk: 1}


def test_a_half_mark_on_a_half_day_is_the_whole_of_it(company):
    person = hire(company, schedule="T2-sáng T7")
    set_marks(actor=None, person=person, marks={APRIL.day(3): "0,5", APRIL.day(4): "0,5"})
    marks = marks_by_person(company, *SPAN)[person.pk]
    assert [marks[APRIL.day(number)].paid for number in (3, 4)] == [Decimal("0.5"), 1]
    assert days_worked_by_person(company, *SPAN) == {person.pk: 1}


@pytest.mark.parametrize(
    ("day", "text", "cause"), [(2, "Z", "not one of"), (2, "L", "working day"), (21, "X", "outside")]
)
def test_one_bad_mark_stores_none(company, day, text, cause):
    person = hire(company, end=APRIL.day(20))
    with pytest.raises(Refusal, match=cause):
        set_marks(actor=None, person=person, marks={APRIL.day(1): "X", APRIL.day(day): text})
    assert symbols(person) == {}


def test_a_holiday_taken_off_the_calendar_leaves_a_day_to_mark(company):
    person = hire(company)
    fill_from_schedule(actor=None, company=company, month=APRIL)
    Holiday.objects.filter(day=APRIL.day(30)).delete()
    assert 30 not in symbols(person)
    assert fill_from_schedule(actor=None, company=company, month=APRIL) == 1


def test_the_log_holds_each_cell_before_and_after(company):
    person = hire(company, "A1")
    set_marks(actor=None, person=person, marks={APRIL.day(2): "X"})
    set_marks(actor=None, person=person, marks={APRIL.day(2): "KL"})
    entry = AuditEntry.objects.first()
    assert (entry.before["A1 02/04/2026"], entry.after["A1 02/04/2026"]) == ("X", "KL")


@pytest.mark.parametrize(
    "read",
    [
        marks_by_person,
        days_worked_by_person,
        overtime_by_person,
        approved_leave_by_person,
        lambda company, first, last: leave_balances(company, last),
    ],
)
def test_reads_do_not_grow_with_the_company(company, read):
    counts = []
    for size in (1, 6):
        for person in [hire(company) for _ in range(size)]:
            approved_leave(person, "P", APRIL.day(6), APRIL.day(7))
            set_hours(actor=None, person=person, hours={APRIL.day(8): 2})
        fill_from_schedule(actor=None, company=company, month=APRIL)
        with CaptureQueriesContext(connection) as queries:
            assert len(read(company, *SPAN)) == company.persons.count()
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_month_s_token_changes_with_its_marks_and_with_earlier_overtime(company):
    person, may = hire(company), APRIL + 1
    set_hours(actor=None, person=person, hours={APRIL.day(2): 2, may.day(5): 2})
    first = revisions_by_month(company)
    set_marks(actor=None, person=person, marks={may.day(5): "X"})
    second = revisions_by_month(company)
    assert (first[APRIL] == second[APRIL], first[may] == second[may]) == (True, False)
    set_hours(actor=None, person=person, hours={APRIL.day(2): 0})
    assert revisions_by_month(company)[may] != second[may]
