from datetime import date

import pytest

from common import clock
from common.access import Role
from tests.factories import hire, make_user
from tests.governance.factories import make_board, skip_rendering

TODAY = date(2026, 6, 1)


@pytest.fixture
def today():
    with clock.at(TODAY):
        yield TODAY


@pytest.fixture
def board(today, company, monkeypatch):
    skip_rendering(monkeypatch)
    return make_board(company)


@pytest.fixture
def clerk(company):
    return make_user(company, Role.HR_CLERK)


@pytest.fixture
def secretary(company):
    return make_user(company, Role.SECRETARY)


@pytest.fixture
def staff(company):
    names = ("Lê Thị An", "Vũ Văn Bình", "Đỗ Thị Chi")
    return [hire(company, f"E{index}", name, title="Trưởng phòng") for index, name in enumerate(names, 1)]
