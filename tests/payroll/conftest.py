import pytest

from people.models import Person
from tests.factories import hire, make_user


@pytest.fixture
def person(company):
    person = hire(company, "A1", "Đỗ Thị Ánh")
    Person.objects.update(bank_account="0012345", bank_name="Sen")
    person.refresh_from_db()
    return person


@pytest.fixture
def as_role(company, client_as):
    return lambda role: client_as(make_user(company, role))
