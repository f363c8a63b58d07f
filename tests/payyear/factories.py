"""A pay year, step by step. Each step acts at the clock's day, as the command line unless given users.

    world = small_company(company)
    with clock.at(date(2025, 1, 6)):
        pay_year = plan_year(company, 2025)
    pay_months(company, Month(2025, 1), Month(2025, 12))
    with clock.at(date(2026, 1, 12)):
        approve_results(pay_year, **BEATS_PLAN)
        settle(pay_year)
    pay_months(company, Month(2026, 1))

Issuing a resolution renders a PDF, unless `tests.governance.factories.skip_rendering` is on.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common import clock
from governance.models import Document
from payroll.selectors.policies import pay_dates
from payyear.models import BaseRow
from payyear.selectors import years as selectors
from payyear.services import pools, proposals, settings, settlements, years
from people.models import Office, Person
from tests.factories import appoint, hire
from tests.governance.factories import issued_document, make_board, pass_and_issue
from tests.payroll.factories import pay_month, set_scale

MILLION = 10**6
BASES = {
    Office.CHAIR: 50 * MILLION,
    Office.VICE_CHAIR: 40 * MILLION,
    Office.BOARD_MEMBER: 30 * MILLION,
    Office.HEAD_SUPERVISOR: 30 * MILLION,
    Office.SUPERVISOR: 25 * MILLION,
    Office.CEO: 40 * MILLION,
    Office.DEPUTY_CEO: 35 * MILLION,
    Office.CHIEF_ACCOUNTANT: 30 * MILLION,
}
# For three staff on 15,000,000 on average. Productivity rises 10% on last year, and again on the plan.
PLAN = {
    "capital": 5000 * MILLION,
    "revenue": 3120 * MILLION,
    "costs": 1800 * MILLION,
    "profit": 600 * MILLION,
    "headcount": 3,
    "contract_wage": 15 * MILLION,
    "previous_fund": 648 * MILLION,
    "previous_headcount": 3,
    "previous_revenue": 3000 * MILLION,
    "previous_costs": 1800 * MILLION,
    "previous_profit": 500 * MILLION,
}
BEATS_PLAN = {"revenue": 3252 * MILLION, "costs": 1800 * MILLION, "profit": 630 * MILLION}
MAKES_A_LOSS = {"revenue": 2400 * MILLION, "costs": 1900 * MILLION, "profit": -300 * MILLION}


@dataclass
class World:
    company: object
    chair: Person
    member: Person
    ceo: Person
    staff: list[Person]


def small_company(company):
    """A part-time board of two, a general director, and three staff with coefficients 2, 1.5 and 1."""
    chair, member = make_board(company, size=2)
    ceo = hire(company, "GD", "Lý Thị Vân", salary=40 * MILLION, title="Giám đốc điều hành")
    appoint(ceo, Office.CEO)
    staff = [
        hire(company, code, name, salary=salary * MILLION, title=title)
        for code, name, salary, title in (
            ("A", "Mai Văn An", 20, "Trưởng phòng"),
            ("B", "Tạ Thị Bình", 15, "Chuyên viên"),
            ("C", "Cù Văn Cảnh", 10, "Nhân viên"),
        )
    ]
    set_scale(company, {"Trưởng phòng": 2, "Chuyên viên": "1.5", "Nhân viên": 1})
    set_bases(company)
    return World(company, chair, member, ceo, staff)


def set_bases(company, bases=BASES):
    BaseRow.objects.filter(company=company).delete()
    BaseRow.objects.bulk_create(
        BaseRow(company=company, office=office, monthly=pay) for office, pay in bases.items()
    )


def adopt_settings(company, first_year=2025, document=None, **details):
    """`details` may hold `terms`."""
    document = document or issued_document(company)
    policy = settings.propose_policy(
        actor=None,
        company=company,
        first_year=first_year,
        staff_regulation=document,
        board_regulation=document,
        **details,
    )
    settings.approve_policy(actor=None, policy=policy)
    return policy


def submit(proposal, accountant=None):
    opinions = {"members": "Đủ thành phần", "opinion": "Nhất trí", "parent_opinion": "Nhất trí"}
    proposals.submit_proposal(actor=accountant, proposal=proposal, met_on=clock.today(), **opinions)


def put_in_force(proposal, accountant=None, approver=None, secretary=None):
    submit(proposal, accountant)
    for document in proposals.approve_proposal(actor=approver, proposal=proposal):
        pass_and_issue(document, secretary)
    return proposal


def draft_plan(company, year, **inputs):
    pay_year = company.pay_years.filter(year=year).first() or years.start_year(
        actor=None, company=company, year=year
    )
    return proposals.save_plan(actor=None, pay_year=pay_year, **PLAN | inputs)


def plan_year(company, year, **inputs):
    """Needs a board, and a base for every office that is held."""
    return put_in_force(draft_plan(company, year, **inputs)).pay_year


def pay_months(company, first, last=None):
    """Each run is approved on its pay date. Gives the last."""
    for month in first.through(last or first):
        with clock.at(pay_dates(company, month).second):
            run = pay_month(company, month)
    return run


def approve_results(pay_year, **inputs):
    """A correction also needs `reason`."""
    return put_in_force(proposals.save_result(actor=None, pay_year=pay_year, **inputs))


def settle(pay_year, accountant=None, approver=None):
    """Every group, on the newest results."""
    done = []
    for body in selectors.bodies_for(selectors.approved_result(pay_year)):
        done.append(settlements.prepare_settlement(actor=accountant, pay_year=pay_year, body=body))
        settlements.approve_settlement(actor=approver, settlement=done[-1])
    return done


def shareholders_resolution(company, signed_on=date(2020, 1, 2)):
    subject = "Về việc phân phối lợi nhuận"
    return issued_document(
        company, subject, Document.Kind.RESOLUTION, body=Document.Body.SHAREHOLDERS, signed_on=signed_on
    )


def appropriate(pay_year, amount, reward_percent=70, officers_pool=0):
    record = pools.propose_appropriation(
        actor=None,
        pay_year=pay_year,
        document=shareholders_resolution(pay_year.company),
        profit_left=selectors.result_in_force(pay_year).profit,
        amount=amount,
        reward_percent=Decimal(reward_percent),
        officers_pool=officers_pool,
    )
    pools.approve_appropriation(actor=None, appropriation=record)
    return record


def draft_pool(pay_year, kind, pool, **details):
    return pools.prepare_pool(
        actor=None, pay_year=pay_year, kind=kind, pool=pool, **{"union_opinion": "Nhất trí"} | details
    )


def approve_pool(record):
    pools.submit_pool(actor=None, distribution=record)
    pools.approve_pool(actor=None, distribution=record)
    return record


def share(pay_year, kind, pool, **details):
    return approve_pool(draft_pool(pay_year, kind, pool, **details))
