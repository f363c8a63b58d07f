"""Shows pages that the test client fetched to Chromium and axe-core, with no server."""

from pathlib import Path
from urllib.parse import urlsplit

from django.contrib.staticfiles import finders

from tests.browser.chromium import DESKTOP, PHONE, chromium

AXE = Path(__file__).parent.parent / "vendor" / "axe-core" / "axe.min.js"
SERIOUS = """axe.run({resultTypes: ["violations"], iframes: false}).then(result => result.violations
    .filter(each => ["serious", "critical"].includes(each.impact))
    .map(each => `${each.id}: ${each.nodes[0].html.slice(0, 120)}`))"""


def inspect_pages(pages):
    """Takes (address, response, on a phone), and yields (address, fault)."""
    shown, errors = {}, []

    def answer(route):
        path = urlsplit(route.request.url).path
        if path.startswith("/static/"):
            file = finders.find(path.removeprefix("/static/"))
            route.fulfill(**({"path": file} if file else {"status": 404}))
        elif response := shown.pop(path, None):
            route.fulfill(body=response.content, headers=dict(response.headers))
        else:
            route.fulfill(status=204)

    with chromium() as browser:
        page = browser.new_page()
        page.route("**/*", answer)
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        axe = AXE.read_text()
        for address, response, phone in pages:
            shown[urlsplit(address).path] = response
            page.set_viewport_size(PHONE if phone else DESKTOP)
            page.goto(f"http://127.0.0.1{address}")
            page.evaluate(axe)
            errors += page.evaluate(SERIOUS)
            if page.evaluate("document.documentElement.scrollWidth > window.innerWidth"):
                errors.append("wider than the screen")
            yield from ((address, error) for error in errors)
            errors.clear()
