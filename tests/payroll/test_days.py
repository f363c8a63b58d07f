"""Days, the cut-off, and faults that other payroll products have had."""

from datetime import date
from decimal import Decimal

import pytest

from common.rules.dates import Month
from payroll.computing.history import RunProblems
from payroll.models import PayRun
from payroll.selectors.runs import days_paid
from payroll.services.runs import prepare_run
from people.models import Holiday
from tests.factories import hire, make_contract
from tests.payroll.factories import amounts, draft_month, mark, new_policy, pay_month, set_terms, slip
from tests.timesheets.factories import approved_leave
from timesheets.services import fill_from_schedule

MARCH, APRIL, MAY = Month(2026, 3), Month(2026, 4), Month(2026, 5)


def test_an_unpaid_day_is_taken_off_once(company):
    person = hire(company)
    mark(person, MARCH, "KL", 10)
    assert slip(pay_month(company, MARCH), person).gross == 21_000_000
    assert slip(pay_month(company, APRIL), person).gross == 22_000_000


def test_an_assumed_tail_is_settled_next_month_at_its_own_rate(company):
    person = hire(company)
    mark(person, MARCH, "KL", 27)
    assert slip(pay_month(company, MARCH), person).gross == 22_000_000
    assert amounts(slip(pay_month(company, APRIL), person), "salary") == {
        "": 22_000_000,
        "2026-03": -1_000_000,
    }
    assert amounts(slip(pay_month(company, MAY), person), "salary") == {"": 22_000_000}


def test_a_deferred_tail_is_paid_next_month_at_its_own_rate(company):
    set_terms(company, tail="defer")
    person = hire(company)
    payslip = slip(pay_month(company, APRIL), person)
    assert amounts(payslip, "salary") == {"": 19_800_000, "2026-03": 4_000_000}
    assert (days_paid(payslip), payslip.employee_insurance) == ("18/20 + 4 (03/2026)", 2_310_000)


def test_changing_from_deferring_to_assuming_pays_both_tails(company):
    set_terms(company, tail="defer")
    new_policy(company, APRIL.first_day, tail="assume")
    person = hire(company, start=MARCH.first_day)
    assert slip(pay_month(company, MARCH), person).gross == 18_000_000
    assert slip(pay_month(company, APRIL), person).gross == 26_000_000


def test_approved_leave_overrides_the_assumed_tail(company):
    person = hire(company)
    approved_leave(person, "TS", date(2026, 3, 26), date(2026, 9, 25))
    assert slip(pay_month(company, MARCH), person).gross == 18_000_000
    april = slip(pay_month(company, APRIL), person)
    assert (april.gross, april.employee_insurance, april.adjusts) == (0, 0, False)


@pytest.mark.parametrize("tail", ["assume", "defer"])
def test_a_leavers_final_pay_settles_the_tail(company, tail):
    set_terms(company, tail=tail)
    person = hire(company, start=MARCH.first_day, end=date(2026, 3, 30))
    hire(company)
    mark(person, MARCH, "KL", 27)
    assert slip(pay_month(company, MARCH), person).gross == 20_000_000
    assert not pay_month(company, APRIL).payslips.filter(person=person).exists()


def test_joiners_and_leavers_have_their_own_days_and_never_negative_ones(company):
    dates = [
        {"start": date(2026, 3, 31)},
        {},
        {"end": date(2026, 3, 1)},
        {"start": date(2026, 3, 10), "end": date(2026, 3, 10)},
        {"start": date(2026, 3, 16)},
        {},
    ]
    people = [hire(company, **each) for each in dates]
    run = draft_month(company, MARCH)
    assert [slip(run, each).paid_days for each in people] == [1, 22, 0, 1, 12, 22]
    assert [slip(run, each).gross // 1_000_000 for each in people] == [1, 22, 0, 1, 12, 22]


def test_a_month_with_no_working_days_pays_the_salary(company):
    person = hire(company)
    Holiday.objects.bulk_create(
        Holiday(company=company, day=day, name="Nghỉ") for day in MARCH.days() if day.weekday() < 5
    )
    assert slip(draft_month(company, MARCH), person).gross == 22_000_000


def test_a_raise_and_a_transfer_split_the_month_by_day(company):
    person = hire(company, end=date(2026, 3, 15))
    make_contract(person, department="Kho", start=date(2026, 3, 16), salary=33_000_000)
    payslip = slip(draft_month(company, MARCH), person)
    assert (payslip.gross, payslip.insured_salary, payslip.department) == (
        10_000_000 + 18_000_000,
        33_000_000,
        "Kho",
    )


def test_half_day_saturdays_count_as_halves(company):
    person = hire(company, schedule="T2-sáng T7", salary=24_000_000)
    mark(person, MARCH, "KL", 7)
    payslip = slip(draft_month(company, MARCH), person)
    assert (payslip.standard_days, payslip.paid_days, payslip.gross) == (24, Decimal("23.5"), 23_500_000)


def test_a_missing_mark_stops_the_run_up_to_the_cut_off_only(company):
    person = hire(company, "A1")
    fill_from_schedule(actor=None, company=company, month=MARCH, through=date(2026, 3, 24))
    with pytest.raises(RunProblems) as problems:
        prepare_run(actor=None, company=company, month=MARCH)
    assert str(problems.value) == "Trần Thị Mơ (A1): the timesheet has no mark on 25/03/2026."
    assert not PayRun.objects.exists()
    mark(person, MARCH, "X", 25)
    assert prepare_run(actor=None, company=company, month=MARCH).gross == 22_000_000


def test_marks_without_a_contract_stop_the_run(company):
    person = hire(company)
    mark(person, MARCH, "X", 2)
    person.contracts.all().delete()
    with pytest.raises(RunProblems, match="no contract"):
        prepare_run(actor=None, company=company, month=MARCH)
