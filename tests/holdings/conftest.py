from datetime import date

import pytest

from common import clock
from tests.governance.factories import make_board, skip_rendering


@pytest.fixture(autouse=True)
def today():
    with clock.at(date(2026, 12, 21)):
        yield


@pytest.fixture
def board(company, monkeypatch):
    skip_rendering(monkeypatch)
    return make_board(company, size=3)
