"""A company's first year, from an empty installation, by the screens alone."""

import pytest

from common import registry
from tests.browser.year import documents, pay, shares
from tests.browser.year.office import set_up


@pytest.mark.slow
@pytest.mark.timeout(1800)
def test_a_new_company_goes_through_a_whole_year(open_page, monkeypatch):
    office = set_up(open_page, monkeypatch)
    pay.walk(office)
    documents.walk(office)
    shares.walk(office)
    assert [fault for verify in registry.verifiers for fault in verify()] == []
