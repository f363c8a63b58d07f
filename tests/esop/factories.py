"""Programmes at each stage, built through the services."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count

from common import clock
from esop import services
from esop.models import Offer, Programme, Roster
from esop.rules.candidates import Candidate
from esop.rules.deadlines import LegalStep
from esop.rules.presets import PRESETS
from esop.selectors import share_count
from esop.services import approval, closing, lists, milestones, payments, subscriptions
from tests.governance.factories import all_for

BANK = {"bank_name": "Ngân hàng Sen Vàng", "bank_bin": "970499", "bank_account": "0011002200"}
serials = count(1)


def make_programme(company, preset="scorecard", terms=None, shares=5_000_000, **details):
    """The company gets 300 million shares if it has no count."""
    if not share_count(company, clock.today()):
        services.set_share_count(actor=None, company=company, day=date(2010, 1, 4), issued=300_000_000)
    today = clock.today()
    details = {
        "name": f"ESOP {next(serials)}",
        "cutoff": today,
        "planned_on": today + timedelta(30),
        **details,
    }
    programme = Programme(company=company, shares=shares, **details)
    return services.open_programme(actor=None, programme=programme, terms=terms or PRESETS[preset])


def roster_of(programme):
    return Roster.objects.filter(round__programme=programme).last()


def candidate(person, post="department-head", **facts):
    """Passes every preset's tests. On the scorecard the score is 7.0, so the shares are the quota."""
    marks = dict.fromkeys(("role", "potential", "result", "tenure"), Decimal(7)) | {"achievement": Decimal(1)}
    usual = {"group": "parent", "contract": "indefinite", "start": date(2019, 3, 1), "marks": marks}
    return Candidate(person.code, person.full_name, (post,), **{**usual, **facts})


def list_people(programme, shares_by_person, post="department-head", actor=None):
    """A quantity of None leaves that person to the formula."""
    roster = roster_of(programme)
    lists.store_people(
        actor=actor, roster=roster, people={each.pk: candidate(each, post) for each in shares_by_person}
    )
    for person, shares in shares_by_person.items():
        if shares is not None:
            lists.adjust(
                actor=actor, entry=roster.entries.get(person=person), shares=shares, reason="Theo đề nghị"
            )
    roster.refresh_from_db()
    return roster


def approve(roster, actor=None):
    """Needs `make_board`; use `skip_rendering` unless the PDF is read."""
    roster.refresh_from_db()
    if roster.status == Roster.Status.DRAFT:
        approval.submit_list(actor=None, roster=roster)
    if roster.resolution.needs_vote:
        ballots = all_for(roster.round.programme.company)
        approval.record_vote(actor=actor, roster=roster, day=clock.today(), ballots=ballots, in_parts=True)
    approval.approve_list(actor=actor, roster=roster)
    return roster


def open_window(programme, days=14):
    today, round = clock.today(), programme.rounds.last()
    if round.number == 1:
        for step in (LegalStep.SHAREHOLDERS, LegalStep.FILED, LegalStep.ANSWERED):
            milestones.record_step(actor=None, programme=programme, step=step, day=today)
    subscriptions.set_window(
        actor=None, round=round, opens_on=today, closes_on=today + timedelta(days), **BANK
    )
    return round


def pay(offer, amount=None, memo=None):
    offer = Offer.objects.get(pk=offer.pk)
    credit = payments.Credit(
        clock.today(), amount or offer.unpaid, memo or offer.reference, f"FT{next(serials)}"
    )
    return payments.record_credits(actor=None, programme=offer.round.programme, credits=[credit])[0]


def buy(offer, shares=None):
    subscriptions.answer_offer(actor=None, offer=offer, shares=offer.offered if shares is None else shares)
    if offer.unpaid:
        pay(offer)


def closed_programme(company, shares_by_person, preset="scorecard", **details):
    """Opened, approved, paid for and closed today."""
    programme = make_programme(company, preset, **{"shares": sum(shares_by_person.values()), **details})
    approve(list_people(programme, shares_by_person, post="ceo"))
    round = open_window(programme)
    for offer in round.offers.all():
        buy(offer)
    closing.end_round(actor=None, round=round)
    closing.close_programme(actor=None, programme=programme)
    return programme
