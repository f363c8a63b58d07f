"""Real Chromium against the live test server."""

import pytest

from tests.browser.chromium import DESKTOP, PHONE, chromium
from tests.factories import PASSWORD


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_page(browser, live_server, transactional_db):
    """open_page(user) signs in and gives the home page. Any error in the console fails the test."""
    contexts, errors = [], []

    def log(message):
        # Chromium also reports a 409 or a 422, which is how the server explains a refusal.
        expected = any(f"status of {status}" in message.text for status in (409, 422))
        if message.type == "error" and not expected:
            errors.append(message.text)

    def open_as(user=None, *, phone=False, password=PASSWORD):
        size = PHONE if phone else DESKTOP
        contexts.append(browser.new_context(base_url=live_server.url, viewport=size, reduced_motion="reduce"))
        page = contexts[-1].new_page()
        page.on("console", log)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto("/")
        if user:
            page.get_by_label("Tên đăng nhập").fill(user.username)
            page.get_by_label("Mật khẩu").fill(password)
            page.get_by_role("button", name="Đăng nhập").click()
            page.wait_for_url("/")
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert errors == []
