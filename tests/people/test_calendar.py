from datetime import date
from decimal import Decimal

import pytest

from common.rules.dates import Month
from common.rules.messages import Refusal
from people import selectors
from people.calculators import public_calendar
from people.models import Holiday
from people.services.calendars import add_proposed_holidays
from tests.examples import check_example, examples


@examples("standard_days", "amount_in_words")
def test_worked_examples(rule, case):
    check_example(rule, case)


def test_half_day_saturdays_count_half():
    assert public_calendar("mon-sat-half").standard_days(Month(2026, 3)).days == Decimal(24)


def test_a_year_with_no_holidays_is_refused():
    with pytest.raises(Refusal, match="2031"):
        public_calendar().standard_days(Month(2031, 3))


def test_ten_working_days_skip_holidays_and_days_in_lieu():
    assert public_calendar().add_working_days(date(2026, 4, 20), 10) == date(2026, 5, 7)


def test_an_adopted_swap_moves_a_day_only_for_schedules_that_rest_on_saturday(company):
    Holiday.objects.create(
        company=company, day=date(2025, 5, 2), name="Hoán đổi", worked_instead=date(2025, 4, 26)
    )
    calendars = selectors.calendars(company)
    six_days = calendars.by_schedule[company.schedules.get(name="T2-T7").pk]
    assert [calendars.office.scheduled(day) for day in (date(2025, 4, 26), date(2025, 5, 2))] == [1, 0]
    assert [six_days.scheduled(day) for day in (date(2025, 4, 26), date(2025, 5, 2))] == [1, 1]


def test_a_new_year_is_proposed_from_the_lunar_calendar(company):
    add_proposed_holidays(actor=None, company=company, year=2028)
    days = [f"{day:%d/%m}" for day in company.holidays.filter(day__year=2028).values_list("day", flat=True)]
    assert " ".join(days) == "01/01 25/01 26/01 27/01 28/01 29/01 04/04 30/04 01/05 27/07 01/09 02/09 24/11"
