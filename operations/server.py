"""The web server, and the worker processes that live and die with it."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from io import StringIO
from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection
from waitress import create_server

from common.rules.messages import N_, Refusal
from config import paths

logger = logging.getLogger(__name__)
SECONDS_BEFORE_RESTART = 2
LARGEST_REQUEST = 100 * 1024 * 1024


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def require_pdf_libraries() -> None:
    try:
        with redirect_stdout(StringIO()):
            import weasyprint  # noqa: F401
    except OSError:
        command = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
        missing = N_("PDFs need the Pango library. On Debian or Ubuntu, run: {command}")
        raise Refusal(missing, command=command) from None


def listen(*, host: str, port: int, threads: int = 8, proxy: str = "127.0.0.1") -> Any:
    """Takes the port. With no QUYCHE_URL, the address that it listens on becomes the site's own."""
    behind_proxy = {"trusted_proxy": proxy, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
    if not 0 < port < 65536:
        raise Refusal(N_("A port is a number from 1 to 65535."), field="--port")
    literal = f"[{host}]" if ":" in host else host
    if not os.environ.get("QUYCHE_URL"):
        name = "localhost" if host in ("0.0.0.0", "::") else literal
        settings.SITE_URL = f"http://{name}:{port}"
    if host != "127.0.0.1":  # Any host beyond this machine's own also makes the first page ask for a code.
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, literal]
    application = get_wsgi_application()
    try:
        return create_server(
            application,
            host=host,
            port=port,
            threads=threads,
            ident="",
            connection_limit=500,
            asyncore_use_poll=True,
            max_request_body_size=LARGEST_REQUEST,
            **(behind_proxy if settings.BEHIND_HTTPS else {}),
        )
    except (OSError, ValueError) as error:
        busy = N_(
            "Cannot listen on {host}:{port} ({cause}). Stop what is using it, or choose another --port."
        )
        raise Refusal(busy, host=host, port=port, cause=error) from None


def run(server: Any, *, workers: int) -> None:
    """Until Ctrl+C or SIGTERM."""
    connection.close()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with _workers(workers):
        server.run()


@contextmanager
def _workers(count: int) -> Iterator[None]:
    """Processes, not threads: a long pay run must not slow the pages, nor its crash stop them."""
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep_worker, args=(stopping,)) for _ in range(count)]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stopping.set()
        for keeper in keepers:
            keeper.join()


def _keep_worker(stopping: threading.Event) -> None:
    environment = {**os.environ, "QUYCHE_DATA_DIR": str(settings.DATA_DIR), "QUYCHE_URL": settings.SITE_URL}
    environment["QUYCHE_FILES_DIR"] = str(settings.MEDIA_ROOT)
    command = [sys.executable, "-m", "config", "worker", "--until-input-closes"]
    while not stopping.is_set():
        # Leaving this block closes the pipe, and so does our death: either way the worker ends.
        with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=paths.CODE_DIR, env=environment) as worker:
            while worker.poll() is None and not stopping.wait(0.2):
                pass
        if not stopping.wait(SECONDS_BEFORE_RESTART):
            logger.warning("A worker ended with status %s; starting another", worker.returncode)
