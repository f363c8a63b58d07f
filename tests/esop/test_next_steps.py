"""What the home pages ask for."""

from datetime import date

import pytest

from common import clock
from common.access import Role
from esop.rules.deadlines import LegalStep
from esop.selectors.next_steps import next_steps
from tests.esop.factories import approve, closed_programme, list_people, make_programme, open_window

pytestmark = pytest.mark.usefixtures("board")


def test_the_last_statement_is_asked_for_after_the_window(company, staff):
    programme = make_programme(company, "title-contribution", shares=3_000)
    approve(list_people(programme, dict.fromkeys(staff, 1_000), "staff"))
    open_window(programme)
    with clock.at(date(2026, 6, 16)):
        roles = {each.key: each.role for each in next_steps(programme)}
    assert (roles["statement"], roles["end"]) == (Role.ACCOUNTANT, Role.SECRETARY)
    assert LegalStep.ENDED not in roles


@pytest.mark.parametrize(
    ("exchange", "preset", "asked"),
    [("", "title-contribution", False), ("HOSE", "title-contribution", True), ("", "rank-seniority", True)],
)
def test_a_listing_is_awaited_only_where_it_matters(company, staff, exchange, preset, asked):
    programme = closed_programme(company, dict.fromkeys(staff, 1_000), preset)
    programme.company.exchange = exchange
    assert (LegalStep.LISTED in {each.key for each in next_steps(programme)}) is asked
