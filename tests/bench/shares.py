"""An offering in progress and a programme's ledger, each with everybody in it."""

from datetime import date, timedelta
from random import Random

import pytest
from django.db.models import F
from django.urls import reverse

from common import clock
from esop.hooks import Purchase
from esop.models import Programme
from esop.rules.payments import Problem, payment_reference
from esop.services import lists, payments
from governance.selectors import board_members
from holdings.models import Case, Distribution, Posting
from holdings.services import cases, complaints
from holdings.services.holdings import enter_opening_holdings
from holdings.services.prices import save_closing_prices
from holdings.services.releases import record_release
from people.models import Office
from tests.bench.company import TODAY
from tests.esop import factories as esop
from tests.factories import appoint
from tests.governance.factories import skip_rendering
from tests.holdings import factories as ledger

OFFERING, RUNNING = "ESOP 2026", "ESOP 2022"
# The first of its four tranches came free on 16/12/2025.
LOCK_START = date(2022, 6, 15)


def fill(company):
    random, people = Random(4), list(company.persons.order_by("code"))
    with clock.at(TODAY), pytest.MonkeyPatch.context() as patch:
        skip_rendering(patch)
        _offering(company, people, random)
        _ledger(company, people, random)


def _offering(company, people, random):
    """Four in five have registered, and half of everyone has paid; one payment in fifty is short."""
    if not board_members(company, TODAY):
        for person, office in zip(people[-3:], (Office.CHAIR, *[Office.BOARD_MEMBER] * 2), strict=True):
            appoint(person, office, start=TODAY, full_time=False, legal_representative=office == Office.CHAIR)
    programme = esop.make_programme(company, "rank-seniority", name=OFFERING, shares=300 * len(people))
    roster, posts = esop.roster_of(programme), ("staff", "staff", "specialist", "team-leader")
    candidates = {
        each.pk: esop.candidate(each, random.choice(posts), start=date(random.randint(2012, 2022), 3, 1))
        for each in people
    }
    lists.store_people(actor=None, roster=roster, people=candidates)
    esop.approve(roster)
    offers = esop.open_window(programme).offers.all()
    offers.filter(person__code__lt=people[len(people) * 4 // 5].code).update(
        taken=F("offered"), answered_on=TODAY
    )
    credits = [
        payments.Credit(
            TODAY,
            programme.terms.buyer_pays(taken, programme.price) - 1000 * (index % 50 == 49),
            payment_reference(pk),
        )
        for index, (pk, taken) in enumerate(offers.values_list("pk", "taken")[: len(people) // 2])
    ]
    credits.append(payments.Credit(TODAY, 1_200_000, "Nop tien mua co phieu"))
    payments.record_credits(actor=None, programme=programme, credits=credits)


def _ledger(company, people, random):
    """A dividend, a bonus issue, a release, and a case for one holder in two hundred. Nobody leaves, so no pay moves."""
    counts = [random.randrange(100, 1000, 4) for _ in people]
    programme = ledger.running_programme(
        company, "scorecard", start=LOCK_START, name=RUNNING, shares=sum(counts)
    )
    purchases = [
        Purchase(person, n, n * programme.price, 0) for person, n in zip(people, counts, strict=True)
    ]
    enter_opening_holdings(actor=None, programme=programme, purchases=purchases)
    ledger.dividend(company, date(2025, 5, 20), 1500)
    ledger.bonus(company, date(2025, 7, 15), 15)
    holdings = list(programme.holdings.order_by("person__code"))[::200]
    for index, holding in enumerate(holdings):
        day = date(2025, 10, 1) + timedelta(index % 40)
        case = cases.open_case(
            actor=None, holding=holding, trigger="failed-plan", day=day, note="Kết quả đánh giá"
        )
        if index % 3 < 2:
            ledger.decide(case, day=day + timedelta(5))
        if index % 3 == 1:
            ledger.carry_out(case, day + timedelta(15))
        complaints.file_complaint(
            actor=None,
            programme=programme,
            person=holding.person,
            subject="Kết quả đánh giá",
            text="Đề nghị xem lại.",
        )
    record_release(actor=None, programme=programme, lock=42, day=date(2025, 12, 16))
    days = (TODAY - timedelta(back) for back in range(365))
    prices = {day: random.randrange(20_000, 30_000, 50) for day in days if day.weekday() < 5}
    save_closing_prices(actor=None, company=company, prices=prices)


def pages(company):
    offering, running = (Programme.objects.get(company=company, name=name) for name in (OFFERING, RUNNING))
    roster, me = esop.roster_of(offering), company.persons.order_by("code").first()
    offer, holding = me.esop_offers.get(round__programme=offering), me.holdings.get(programme=running)
    records = {
        "esop:programme": offering,
        "esop:terms": offering,
        "esop:checklist": offering,
        "esop:round": roster.round,
        "esop:receipts": offering,
        "esop:settle": offering.receipts.filter(problem=Problem.UNKNOWN).first(),
        "esop:entry": offer.entry,
        "holdings:register": running,
        "holdings:postings": running,
        "holdings:posting": running.postings.get(kind=Posting.Kind.ISSUE),
        "holdings:holding": holding,
        "holdings:distribution": Distribution.objects.filter(company=company).first(),
        "holdings:tranche": running,
        "holdings:case": Case.objects.filter(holding=holding).first(),
    }
    office = {name: reverse(name, args=[record.pk]) for name, record in records.items() if record}
    office |= {
        name: reverse(name)
        for name in ("holdings:holders", "holdings:distributions", "holdings:complaints", "holdings:prices")
    }
    office |= {
        "esop:roster, approved": roster.get_absolute_url(),
        "esop:programme, closed": running.get_absolute_url(),
        "holdings:register, by shares locked": office["holdings:register"] + "?sort=-locked",
    }
    employee = {"esop:offer": offer.get_absolute_url(), "holdings:if_i_leave": reverse("holdings:if_i_leave")}
    return {"office": office, "employee": employee}
