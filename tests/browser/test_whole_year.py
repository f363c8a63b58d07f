"""A company's first year, from an empty installation, by the screens alone."""

import pytest

from tests.browser.year.office import set_up


@pytest.mark.slow
def test_a_new_company_goes_through_a_whole_year(open_page, monkeypatch):
    set_up(open_page, monkeypatch)
