from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.rules.dates import Month
from tests.factories import hire
from timesheets.models import OvertimeLimit
from timesheets.rules.cells import Layer
from timesheets.rules.overtime import Limits, Overtime, OvertimeDay, flag_excess
from timesheets.selectors import overtime_by_person
from timesheets.selectors.hours import people_over_a_limit
from timesheets.services import set_hours, set_marks

APRIL = Month(2026, 4)


def entry(day, hours, night=0, kind=OvertimeDay.WORKING):
    return Overtime(day, kind, Decimal(hours), Decimal(night))


def excesses(entries, limits=None):
    return [each.excess for each in flag_excess(entries, [limits or Limits()])]


@pytest.mark.parametrize(
    ("kind", "hours", "excess"),
    [
        ("working", "4", "0"),
        ("working", "4.5", "0.5"),
        ("rest", "12", "0"),
        ("rest", "13", "1"),
        ("holiday", "13", "1"),
    ],
)
def test_the_daily_limit(kind, hours, excess):
    assert excesses([entry(APRIL.day(1), hours, kind=kind)]) == [Decimal(excess)]


def test_night_hours_are_the_first_to_be_over():
    (flagged,) = flag_excess([entry(APRIL.day(1), 5, 2)], [Limits()])
    assert (flagged.excess_hours, flagged.excess_night_hours) == (1, 2)


def test_the_41st_hour_of_a_month_is_over_and_the_next_month_starts_afresh():
    forty = [entry(APRIL.day(number), 4) for number in range(1, 11)]
    assert excesses([*forty, entry(APRIL.day(11), 1), entry(date(2026, 5, 4), 4)]) == [0] * 10 + [1, 0]


@pytest.mark.parametrize(("limit", "excess"), [(200, 2), (300, 0)])
def test_the_yearly_limit(limit, excess):
    two_hundred = [entry(date(2026, month, day), 4) for month in range(1, 6) for day in range(1, 11)]
    later = [entry(date(2026, 6, 1), 2), entry(date(2027, 1, 4), 2)]
    assert excesses([*two_hundred, *later], Limits(year=limit)) == [0] * 50 + [excess, 0]


@given(st.dictionaries(st.integers(0, 90), st.tuples(st.integers(0, 16), st.integers(0, 8)), max_size=60))
def test_what_is_not_flagged_is_within_every_limit(hours):
    entries = [entry(date(2026, 1, 1) + timedelta(offset), *pair) for offset, pair in hours.items()]
    flagged = flag_excess(entries, [Limits(year=100)])
    assert all(0 <= e.excess_hours <= e.hours and 0 <= e.excess_night_hours <= e.night_hours for e in flagged)
    by_month = [sum(min(e.total, 4) for e in entries if e.day.month == month) for month in range(1, 5)]
    assert sum(e.total - e.excess for e in flagged) == min(sum(min(each, 40) for each in by_month), 100)


def test_the_kind_of_day_follows_the_calendar_and_the_mark(company):
    person = hire(company)
    set_marks(actor=None, person=person, marks={APRIL.day(1): "P", APRIL.day(2): "NB", APRIL.day(3): "P/2"})
    set_hours(actor=None, person=person, hours={APRIL.day(number): 1 for number in (1, 2, 3, 4, 26, 27)})
    found = overtime_by_person(company, APRIL.first_day, APRIL.last_day)[person.pk]
    kinds = {1: "holiday", 2: "rest", 3: "working", 4: "rest", 26: "holiday", 27: "rest"}
    assert {each.day.day: each.kind for each in found} == kinds


def test_limits_count_hours_before_the_period_and_change_on_their_date(company):
    person = hire(company)
    OvertimeLimit.objects.create(company=company, start=APRIL.day(10), year=3, basis="Thử")
    set_hours(actor=None, person=person, hours={date(2026, 1, 5): 3, APRIL.day(9): 1, APRIL.day(10): 1})
    found = overtime_by_person(company, APRIL.first_day, APRIL.last_day)[person.pk]
    assert [each.excess for each in found] == [0, 1]


def test_who_is_over_each_limit_and_who_only_comes_near(company):
    OvertimeLimit.objects.update(month=12, year=20)
    earlier = {date(2026, 1, 4): 12, date(2026, 2, 1): 7}
    cases = [
        ({APRIL.day(1): "4.01"}, True),
        ({APRIL.day(5): 12}, False),
        (dict.fromkeys(map(APRIL.day, (1, 2, 3, 6)), "3.25"), True),
        ({**earlier, APRIL.day(1): 1}, False),
        ({**earlier, APRIL.day(1): 2}, True),
        ({date(2026, 3, 2): 9, APRIL.day(1): 1}, False),
    ]
    people, night = [hire(company) for _ in cases], hire(company)
    for person, (hours, _over) in zip(people, cases, strict=True):
        set_hours(actor=None, person=person, hours=hours)
    for layer in (Layer.OVERTIME, Layer.NIGHT_OVERTIME):
        set_hours(actor=None, person=night, hours={APRIL.day(1): 3}, layer=layer)
    found = people_over_a_limit(company, APRIL)
    assert [each.pk in found for each in (*people, night)] == [*(over for _hours, over in cases), True]
