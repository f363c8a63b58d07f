"""2025 settled, with performance pay, a bonus and overpayments; 2026 planned; a busy reward fund."""

from decimal import Decimal
from random import Random
from unittest.mock import patch

from django.db.models import Sum

from common import clock
from governance.selectors import board_members
from payyear.models import Body, Distribution, FundEntry, Recovery
from payyear.rules.posts import EXECUTIVES
from payyear.selectors import attendance
from payyear.services import ledger, pools, proposals, recoveries, years
from payyear.views.base import link
from people.models import Contract, Office
from tests.bench.company import HISTORY
from tests.factories import appoint
from tests.payyear import factories as make

YEAR = HISTORY[0].year
OFFICES = (
    *(Office.CEO, Office.DEPUTY_CEO, Office.DEPUTY_CEO, Office.CHIEF_ACCOUNTANT, Office.CHAIR),
    *(*[Office.BOARD_MEMBER] * 4, Office.HEAD_SUPERVISOR, Office.SUPERVISOR, Office.SUPERVISOR),
)
PEOPLE_AN_AWARD = 20


def fill(company):
    people = list(company.persons.order_by("code"))
    if not board_members(company, clock.today()):
        for person, office in zip(people[-5:], [Office.CHAIR, *[Office.BOARD_MEMBER] * 4], strict=True):
            appoint(person, office, start=clock.today(), full_time=False)
    make.set_bases(company)
    make.adopt_settings(company, YEAR)
    wages = Contract.objects.filter(person__company=company).aggregate(total=Sum("salary"))["total"]
    plan = {
        **{
            "headcount": len(people),
            "previous_headcount": len(people),
            "contract_wage": wages // len(people),
        },
        **{"previous_fund": 13 * wages, "previous_revenue": 60 * wages, "previous_costs": 36 * wages},
        **{"previous_profit": 8 * wages, "revenue": 62 * wages, "costs": 37 * wages, "profit": 9 * wages},
    }
    # A salary scale would change the policy of the months already paid. Checking a draft again only takes time.
    with (
        patch.object(attendance, "coefficients", lambda *_: {each.pk: Decimal(1) for each in people}),
        patch.object(proposals, "_check"),
        patch.object(pools, "_check"),
    ):
        pay_year = _settled_year(company, people[: len(OFFICES)], plan)
        make.appropriate(pay_year, 2 * wages)
        make.share(pay_year, Distribution.Kind.STAFF_BONUS, wages)
        make.plan_year(company, YEAR + 1, **plan)
    for debt in Recovery.objects.all():
        recoveries.agree_deductions(actor=None, recovery=debt, monthly=2_000_000, agreed_on=clock.today())
    award = {"fund": FundEntry.Fund.STAFF, "purpose": FundEntry.Purpose.ONE_OFF, "union_opinion": "Nhất trí"}
    for person in Random(5).sample(people[:-5], len(people) // PEOPLE_AN_AWARD):
        details = {"person": person, "amount": 1_000_000, "day": clock.today(), "note": "Sáng kiến"}
        ledger.withdraw(actor=None, company=company, **award, **details)


def _settled_year(company, officers, plan):
    """The runs paid no officer, so their advances are opening figures, and their posts go once settled."""
    pay_year = years.start_year(actor=None, company=company, year=YEAR)
    period, posts, advances = {"start": pay_year.first_day, "end": pay_year.last_day}, [], {}
    for serial, (person, office) in enumerate(zip(officers, OFFICES, strict=True)):
        executive = office in EXECUTIVES
        posts.append(appoint(person, office, full_time=executive, **period))
        # Two in three got more than the year turns out to allow.
        paid = make.BASES[office] * (9 if serial % 3 == 2 else 20) // (1 if executive else 5)
        advances[person.pk, Body.BOARD if executive else Body.SHAREHOLDERS] = paid
    years.set_opening(actor=None, pay_year=pay_year, wages=0, advances=advances)
    make.plan_year(company, YEAR, **plan)
    outcome = {"revenue": plan["revenue"], "costs": plan["costs"], "profit": plan["profit"] * 9 // 10}
    # No run is owed any advance, so none needs to follow the plan.
    with (
        patch("payyear.selectors.results.run_faults", return_value=[]),
        patch("payyear.selectors.settlements.run_faults", return_value=[]),
    ):
        make.approve_results(pay_year, **outcome)
        make.settle(pay_year)
    for post in posts:
        post.delete()
    return pay_year


def pages(company):
    settled, planned = (company.pay_years.get(year=year) for year in (YEAR, YEAR + 1))
    settlement, bonus = settled.settlements.get(body=Body.BOARD), settled.distributions.get()
    first = company.persons.order_by("code").first()
    debt = Recovery.objects.get(line__person=first)
    own = {"payyear:statement": link("statement", debt.line), "payyear:recovery": link("recovery", debt)}
    office = {
        "payyear:year, settled": link("year", settled),
        "payyear:year, planned": link("year", planned),
        "payyear:advances, a whole year": link("advances", settled),
        "payyear:advances, planned": link("advances", planned),
        "payyear:result": link("result", settlement.result),
        "payyear:settlement": link("settlement", settlement),
        "payyear:settlement, by name": f"{link('settlement', settlement)}?sort=name&page=3",
        "payyear:settlement, searched": f"{link('settlement', settlement)}?q=nguyen+lan",
        "payyear:distribution": link("distribution", bonus),
        "payyear:share": link("share", bonus.lines.last()),
        "payyear:withdraw": link("withdraw"),
    }
    return {"office": office | own, "employee": own}
