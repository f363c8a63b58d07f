"""Programmes with holders, and cases at each stage, built through the services."""

from datetime import date
from itertools import count

from common import clock
from esop.hooks import Purchase
from esop.rules.presets import PRESETS
from esop.services import register_running_programme
from governance.models import Body
from holdings.models import Holding
from holdings.rules import remedies
from holdings.selectors.cases import case_facts
from holdings.selectors.progress import progress
from holdings.selectors.statements import statement
from holdings.services import decisions, distributions, enforcement
from holdings.services.holdings import enter_opening_holdings
from people.models import PersonEvent
from people.services.events import record_event
from tests.factories import hire
from tests.governance.factories import issued_document

START = date(2025, 1, 15)
serials = count(1)


def running_programme(company, preset="title-contribution", terms=None, start=START, **details):
    """Registered, so it needs no list and renders nothing. It is listed on the day that payment ends."""
    details = {
        "name": f"ESOP {next(serials)}",
        "shares": 1_000_000,
        "price": 10_000,
        "listed_on": start,
        **details,
    }
    return register_running_programme(
        actor=None, company=company, terms=terms or PRESETS[preset], payment_ended_on=start, **details
    )


def hold(programme, person=None, shares=10_000, schedule=""):
    """An opening holding; of a new employee unless `person` is given."""
    person = person or hire(programme.company)
    paid = programme.terms.buyer_pays(shares, programme.price)
    purchase = Purchase(person, shares, paid, shares * programme.price - paid, schedule)
    enter_opening_holdings(actor=None, programme=programme, purchases=[purchase])
    return Holding.objects.filter(programme=programme, person=person).latest("pk")


def happen(person, kind, day, actor=None):
    return record_event(actor=actor, event=PersonEvent(person=person, kind=kind, day=day))


def leave(holding, kind="resigned", day=date(2026, 3, 10)):
    """Gives the case that this opens, or None."""
    return holding.cases.filter(event=happen(holding.person, kind, day)).first()


def signed(company, day, **details):
    return issued_document(
        company, "Về việc xử lý cổ phiếu", signed_on=day, **{"body": Body.BOARD, **details}
    )


def decide(case, choice=None, day=None, **grounds):
    """As the rules propose unless `choice` is given, by a registered decision of that day."""
    day = day or clock.today()
    choice = choice or remedies.proposal(case_facts(case, day))
    document = signed(case.company, day)
    return decisions.record_signed_decision(
        actor=None, case=case, choice=choice, document=document, **grounds
    )


def notify(case, day, recall_on):
    letter = signed(case.company, day, kind="notice")
    enforcement.serve_notice(
        actor=None, case=case, day=day, delivery="post", recall_on=recall_on, document=letter
    )


def pay_all(case, day):
    while dues := [due for due in progress(case).dues if due.left > 0]:
        enforcement.record_payment(actor=None, case=case, flow=dues[0].flow, day=day, amount=dues[0].left)


def carry_out(case, day):
    """Notice on the day of the decision; then the money and every transfer on `day`."""
    notify(case, case.decision.decided_on, day)
    pay_all(case, day)
    for party, shares in (("company", case.decision.to_company), ("union", case.decision.to_union)):
        if shares:
            enforcement.record_transfer(actor=None, case=case, to=party, day=day)


def bonus(company, day, new_shares, for_held=100, kind="bonus", **details):
    return distributions.record_distribution(
        actor=None,
        company=company,
        kind=kind,
        record_on=day,
        new_shares=new_shares,
        for_held=for_held,
        **details,
    )


def dividend(company, day, per_share):
    return distributions.record_distribution(
        actor=None, company=company, kind="cash", record_on=day, per_share=per_share
    )


def position_of(holding, day):
    return statement(holding, day).position
