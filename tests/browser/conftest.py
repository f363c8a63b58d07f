"""Real Chromium against the live test server."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.factories import PASSWORD

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("QUYCHE_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or set QUYCHE_CHROMIUM to its path."
    # Playwright keeps an event loop in this thread, which Django takes for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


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
        size = {"width": 390, "height": 844} if phone else {"width": 1366, "height": 900}
        contexts.append(browser.new_context(base_url=live_server.url, viewport=size))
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
