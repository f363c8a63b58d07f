"""What leads a company through its first year, and what the pages explain."""

from datetime import date

from django.urls import reverse

from common import clock
from common.access import Role
from common.rules.dates import Month
from common.selectors import to_dos
from common.wording import word_steps
from payroll.selectors.policies import policy_for
from payyear.models import BaseRow, Distribution
from payyear.services import proposals, years
from people.access import viewer_for
from people.models import Office
from tests.factories import appoint, make_user
from tests.payroll.factories import set_scale
from tests.payyear import factories as make


def addresses(company, role):
    return [each.url for each in to_dos(viewer_for(make_user(company, role)))]


def test_the_accountant_is_led_to_the_bases_and_then_to_the_first_year(fresh):
    company, steps = fresh.company, {reverse("payyear:settings"), reverse("payyear:start")}
    assert steps & set(addresses(company, Role.ACCOUNTANT)) == {reverse("payyear:start")}
    BaseRow.objects.all().delete()
    assert steps & set(addresses(company, Role.ACCOUNTANT)) == {reverse("payyear:settings")}
    company.appointments.all().delete()
    assert not steps & set(addresses(company, Role.ACCOUNTANT))


def test_a_drafted_resolution_is_on_the_secretarys_list_once(fresh):
    plan = make.draft_plan(fresh.company, 2025)
    make.submit(plan)
    (document,) = proposals.approve_proposal(actor=None, proposal=plan)
    assert addresses(fresh.company, Role.SECRETARY).count(document.get_absolute_url()) == 1


def test_a_start_within_the_year_asks_for_what_was_paid_before(fresh, client_as):
    company = fresh.company
    appoint(fresh.staff[0], Office.SUPERVISOR, start=date(2025, 12, 10), full_time=False)
    with clock.at(date(2025, 12, 1)):
        year = make.plan_year(company, 2025)
    make.pay_months(company, Month(2025, 12))
    result = proposals.save_result(actor=None, pay_year=year, **make.BEATS_PLAN)
    client, opening = client_as(make_user(company, Role.AUDITOR)), reverse("payyear:opening", args=[year.pk])
    warning = "Kỳ lương đầu tiên là tháng 12/2025"
    assert opening in addresses(company, Role.ACCOUNTANT)
    assert warning in client.get(result.get_absolute_url()).text

    years.set_opening(actor=None, pay_year=year, wages=495_000_000, advances={})
    assert opening not in addresses(company, Role.ACCOUNTANT)
    assert warning not in client.get(result.get_absolute_url()).text

    # Only the supervisor, appointed on the 10th, served part of a month.
    noted = [
        row["office"]
        for row in result.officers
        if any("dương lịch" in cited.text for each in word_steps(row["steps"]) for cited in each.citations)
    ]
    assert noted == ["supervisor"]


def test_a_pool_lists_the_coefficient_and_days_that_it_is_shared_by(fresh, client_as):
    with clock.at(date(2025, 12, 1)):
        year = make.plan_year(fresh.company, 2025)
    make.pay_months(fresh.company, Month(2025, 12))
    with clock.at(date(2025, 12, 31)):
        pool = make.draft_pool(year, Distribution.Kind.INTERIM, 9_000_000, through=date(2025, 12, 12))
    page = client_as(make_user(fresh.company, Role.AUDITOR)).get(pool.get_absolute_url())
    # The timesheets hold November's 20 days, and ten of December's.
    rows = [list(row)[2:] for row in page.context["table"].rows]
    assert rows == [["2", "30", "4.000.000"], ["1,5", "30", "3.000.000"], ["1", "30", "2.000.000"]]


def test_the_clerk_is_asked_for_coefficients_once_a_profit_is_planned(fresh):
    company = fresh.company
    policy = policy_for(company, Month(2025, 1))
    policy.scale.all().delete()
    assert policy.get_absolute_url() not in addresses(company, Role.HR_CLERK)
    make.plan_year(company, 2025)
    assert policy.get_absolute_url() in addresses(company, Role.HR_CLERK)
    set_scale(company, {"Chuyên viên": 1})
    assert policy.get_absolute_url() not in addresses(company, Role.HR_CLERK)
