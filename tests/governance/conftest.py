from datetime import date

import pytest

from common import clock
from common.access import Role
from tests.factories import make_user
from tests.governance.factories import make_board, skip_rendering

# A Friday.
TODAY = date(2026, 4, 3)


@pytest.fixture
def today():
    with clock.at(TODAY):
        yield TODAY


@pytest.fixture
def board(today, company):
    return make_board(company)


@pytest.fixture
def no_pdf(monkeypatch):
    skip_rendering(monkeypatch)


@pytest.fixture
def listed(company, board):
    company.ticker, company.exchange, company.website = "SXA", "HNX", "https://sx.example"
    company.save()
    return company


@pytest.fixture
def secretary(company):
    return make_user(company, Role.SECRETARY, full_name="Lý Thị Thư")


@pytest.fixture
def office(client_as, secretary):
    return client_as(secretary)
