"""Runs an installed `quyche demo` in the current folder, and uses it as a browser would."""

import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener


class Browser:
    def __init__(self, site: str) -> None:
        self.site = site
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def get(self, path: str) -> str:
        return self.opener.open(self.site + path, timeout=120).read().decode(errors="replace")

    def submit(self, path: str, **fields: str) -> tuple[str, str]:
        token = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', self.get(path))[0]
        body = urlencode({"csrfmiddlewaretoken": token, **fields}).encode()
        response = self.opener.open(self.site + path, body, timeout=120)
        return response.url.removeprefix(self.site), response.read().decode()


def use(browser: Browser) -> None:
    assert "Mật khẩu" in browser.get("/accounts/sign-in/"), "The translations are missing."
    path, home = browser.submit("/accounts/sign-in/", username="kiemtoan", password="quyche-demo")
    assert path == "/", "Signing in failed."
    links = {link for link in re.findall(r'(?:href|src)="(/[^"#]*)', home) if "in_company" not in link}
    for link in [*sorted(links), "/static/fonts/LiberationSerif-Regular.ttf"]:
        assert browser.get(link.replace("&amp;", "&")), link
    job, _page = browser.submit("/operations/audit/integrity/")
    for _second in range(300):
        if "Xem kết quả" in browser.get(job):
            break
        time.sleep(1)
    else:
        sys.exit("The worker did not finish a job.")
    assert "Không có dữ liệu nào bị sửa" in browser.get("/operations/audit/integrity/")


def main(command: str) -> None:
    for folder in ("huong-dan", "guide"):
        guides = Path(command).parent.parent.glob(f"lib/*/site-packages/config/docs/{folder}/*.md")
        assert list(guides), "The user guides are missing."
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    ours = ("QUYCHE_", "DATABASE_URL", "DJANGO_", "PYTHONPATH")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    arguments = [command, "demo", "--port", str(port)]
    with subprocess.Popen(arguments, env=environment, stdout=subprocess.PIPE, text=True) as demo:
        try:
            assert any(f":{port}/" in line for line in demo.stdout or ()), "The demo did not start."
            use(Browser(f"http://127.0.0.1:{port}"))
        finally:
            demo.terminate()
    # Loading the demo issues documents, so this also shows that fonts and PDF templates were found.
    stored = (path for path in Path("quyche-data/demo/files").rglob("*") if path.is_file())
    assert any(path.read_bytes().startswith(b"%PDF") for path in stored), "The demo stored no PDF."
    print("The installed demo works.")


if __name__ == "__main__":
    main(sys.argv[1])
