"""A settlement's lines, and what of them is still to be paid."""

from collections import Counter
from datetime import date
from typing import Any

from django.db.models import F, QuerySet, Sum
from django.db.models.functions import Coalesce

from common.rules.messages import N_, Message
from common.rules.steps import plain, step
from payyear.models import Body, Extension, PayYear, Settlement, SettlementLine, Status
from payyear.rules import pools
from payyear.rules.settlement import settle, top_up_deadline
from payyear.selectors import years
from payyear.selectors.advances import Advances, advances_of
from payyear.selectors.attendance import claims_of
from payyear.selectors.results import approved_pay, remainder_of, shortfall_key
from payyear.selectors.runs import run_faults
from people.models import Person

Group = SettlementLine.Group


def compute_settlement(settlement: Settlement) -> list[SettlementLine]:
    """Approved pay as the result froze it, against the advances as they stand now."""
    result, pay_year = settlement.result, settlement.pay_year
    settlement.terms, settlement.citations = result.terms, result.citations
    assert settlement.resolution.signed_on
    settlement.pay_by = top_up_deadline(settlement.resolution.signed_on)
    paid, earlier = advances_of(pay_year), _earlier(pay_year, settlement.body)
    if settlement.body == Body.SHAREHOLDERS:
        lines = _officer_lines(settlement, paid, earlier, Group.BOARD, {})
        settlement.figures, settlement.steps = {}, []
    else:
        lines = _common_fund(settlement, paid, earlier)
    settlement.figures |= {
        "to_pay": sum(max(line.difference, 0) for line in lines),
        "to_recover": sum(max(-line.difference, 0) for line in lines),
    }
    return sorted(lines, key=lambda line: (line.person_id, line.group))


def _earlier(pay_year: PayYear, body: str) -> dict[str, Counter[int]]:
    found: dict[str, Counter[int]] = {group: Counter() for group in Group}
    lines = SettlementLine.objects.filter(settlement__in=years.settlements_of(pay_year, body))
    for group, person, difference in lines.values_list("group", "person", "difference"):
        found[group][person] += difference
    return found


def _common_fund(
    settlement: Settlement, paid: Advances, earlier: dict[str, Counter[int]]
) -> list[SettlementLine]:
    result = settlement.result
    approved, advanced = approved_pay(result, Body.BOARD), paid.of_officers(Body.BOARD)
    codes = dict(Person.objects.filter(pk__in=approved).values_list("pk", "code"))
    left = remainder_of(result, paid, codes)
    cuts = {
        person: pay - advanced.get(person, 0) - left.top_ups[shortfall_key(person, codes)]
        for person, pay in approved.items()
        if shortfall_key(person, codes) in left.top_ups
    }
    # Performance pay already given is never taken back from staff: next year's fund bears it.
    given = earlier[Group.STAFF].total()
    pool = left.performance_pool - given
    over = max(-pool - left.unspent, 0)
    steps = list(left.steps)
    if given:
        steps.append(step("payyear.pool_less_earlier", pool, pool=left.performance_pool, given=given))
    if over:
        steps.append(step("payyear.charged_to_next_year", left.charged_to_next_year + over))
    settlement.steps = plain(steps)
    settlement.figures = {
        "left": left.steps[0].result,
        "reserve": result.reserve,
        "performance_pool": max(pool, 0),
        "charged_to_next_year": left.charged_to_next_year + over,
    }
    return [
        *_officer_lines(settlement, paid, earlier, Group.EXECUTIVE, cuts),
        *_staff_lines(settlement, paid, earlier[Group.STAFF], pool),
    ]


def _officer_lines(
    settlement: Settlement, paid: Advances, earlier: dict[str, Counter[int]], group: str, cuts: dict[int, int]
) -> list[SettlementLine]:
    result, body = settlement.result, settlement.body
    approved, advanced = approved_pay(result, body), paid.of_officers(body)
    lines = []
    for person in approved.keys() | advanced.keys() | earlier[group].keys():
        rows = [row for row in result.officers if (row["person"], row["body"]) == (person, body)]
        steps, pay = [each for row in rows for each in row["steps"]], approved[person]
        if cut := cuts.get(person):
            steps.append(step("payyear.pay_cut", pay - cut, approved=pay, cut=cut))
            pay -= cut
        steps.append(paid.working(person, body))
        lines.append(
            _line(settlement, person, group, advanced.get(person, 0), pay, earlier[group][person], steps)
        )
    return lines


def _staff_lines(
    settlement: Settlement, paid: Advances, earlier: Counter[int], pool: int
) -> list[SettlementLine]:
    claims = claims_of(settlement.pay_year, settlement.pay_year.last_day) if pool > 0 else {}
    shares = pools.share_pool(pool, list(claims.values())) if pool > 0 else pools.Shares({}, {})
    lines = []
    for person in (+paid.staff).keys() | claims.keys() | earlier.keys():
        code = claims[person].code if person in claims else ""
        approved = paid.staff[person] + earlier[person] + shares.amounts.get(code, 0)
        steps = [step("payyear.staff_paid", paid.staff[person]), *([shares.steps[code]] if code else [])]
        lines.append(
            _line(settlement, person, Group.STAFF, paid.staff[person], approved, earlier[person], steps)
        )
    return lines


def _line(
    settlement: Settlement, person: int, group: str, advanced: int, approved: int, earlier: int, steps: list
) -> SettlementLine:
    assert settlement.resolution.signed_on
    year, signed_on = settlement.pay_year.year, settlement.resolution.signed_on
    settled = settle(year, advanced, approved, signed_on, earlier, settlement.rules)
    return SettlementLine(
        settlement=settlement,
        person_id=person,
        group=group,
        advanced=advanced,
        approved=approved,
        earlier=earlier,
        difference=settled.pay - settled.recover,
        steps=plain([*steps, *settled.steps]),
    )


def settlement_faults(settlement: Settlement) -> list[Message]:
    pay_year = settlement.pay_year
    faults = run_faults(pay_year, settlement.result.plan)
    resolution = years.resolution_in_force(pay_year, settlement.body)
    if not resolution or not resolution.result == settlement.result == years.approved_result(pay_year):
        template = N_("The newest approved results have no issued resolution for this group yet: {group}.")
        faults.append(Message(template, {"group": settlement.get_body_display()}))
    previous = years.year_before(pay_year)
    waits = (
        previous and years.plan_in_force(previous) and not years.settlements_of(previous, Body.BOARD).exists()
    )
    if settlement.body == Body.BOARD and waits:
        template = N_("Settle {year} first: advances over its fund are charged to this one.")
        faults.append(Message(template, {"year": pay_year.year - 1}))
    return faults


def differs_from_last(settlement: Settlement, lines: list[SettlementLine]) -> bool:
    """Whether this computed settlement says anything that the approved ones have not."""
    last = years.settlements_of(settlement.pay_year, settlement.body).last()
    return (
        last is None
        or last.result_id != settlement.result_id
        or any(line.difference for line in lines)
        or last.figures.get("charged_to_next_year") != settlement.figures.get("charged_to_next_year")
    )


def unpaid_top_ups(settlements: QuerySet[Settlement]) -> QuerySet[Any]:
    """Lines still to go through a run, each with `payable`: its difference less what was set off."""
    waiting = settlements.filter(status=Status.APPROVED, paid_on=None)
    lines = SettlementLine.objects.filter(settlement__in=waiting, difference__gt=0)
    return lines.annotate(payable=F("difference") - Coalesce(Sum("offsets__amount"), 0)).filter(payable__gt=0)


def payment_deadline(settlement: Settlement) -> date:
    return years.deadline(settlement.pay_year, Extension.Subject.PAYMENT, settlement.pay_by)
