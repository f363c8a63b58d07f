from datetime import date

import pytest
from django.db import transaction

from common import clock
from common.rules.dates import Month
from payyear.models import PayYear
from tests.factories import make_company
from tests.governance.factories import skip_rendering
from tests.payyear import factories


@pytest.fixture(autouse=True)
def no_rendered_resolutions(monkeypatch):
    skip_rendering(monkeypatch)


@pytest.fixture(scope="module")
def paid_2025(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        with pytest.MonkeyPatch.context() as patch, clock.at(date(2025, 1, 6)):
            skip_rendering(patch)
            world = factories.small_company(make_company("NL"))
            factories.adopt_settings(world.company)
            factories.plan_year(world.company, 2025)
            factories.pay_months(world.company, Month(2025, 1), Month(2025, 12))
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
