from datetime import date

import pytest
from django.db import transaction

from common import clock
from common.rules.dates import Month
from payyear.models import Body, PayYear
from payyear.services.years import set_opening
from tests.factories import make_company
from tests.governance.factories import skip_rendering
from tests.payyear import factories


@pytest.fixture(autouse=True)
def no_rendered_resolutions(monkeypatch):
    skip_rendering(monkeypatch)


@pytest.fixture(scope="module")
def paid_2025(request, django_db_setup, django_db_blocker):
    """A module that sets FIRST_RUN enters the earlier months as opening figures, which is quicker."""
    earlier = getattr(request.module, "FIRST_RUN", Month(2025, 1)).number - 1
    with django_db_blocker.unblock(), transaction.atomic():
        with pytest.MonkeyPatch.context() as patch, clock.at(date(2025, 1, 6)):
            skip_rendering(patch)
            world = factories.small_company(make_company("NL"))
            factories.adopt_settings(world.company)
            pay_year = factories.plan_year(world.company, 2025)
            monthly = {
                (world.ceo.pk, Body.BOARD): 32_000_000,
                (world.chair.pk, Body.SHAREHOLDERS): 8_000_000,
                (world.member.pk, Body.SHAREHOLDERS): 4_800_000,
            }
            advances = {key: earlier * amount for key, amount in monthly.items()}
            set_opening(actor=None, pay_year=pay_year, wages=earlier * 45_000_000, advances=advances)
            factories.pay_months(world.company, Month(2025, earlier + 1), Month(2025, 12))
        yield world
        transaction.set_rollback(True)


@pytest.fixture
def world(paid_2025, db):
    """The small company with 2025 planned and paid, on 12 January 2026."""
    with clock.at(date(2026, 1, 12)):
        yield paid_2025


@pytest.fixture
def year(world):
    return PayYear.objects.get(company=world.company, year=2025)


@pytest.fixture
def fresh(company):
    """The small company before any plan, on 6 January 2025."""
    with clock.at(date(2025, 1, 6)):
        yield factories.small_company(company)
