from argparse import ArgumentParser
from typing import Any

from waitress import serve

from common import commands
from config.wsgi import application
from demo.group import ACCOUNTS, PASSWORD
from demo.story import load_demo
from people.models import Company


class Command(commands.Command):
    help = "Loads the demo once and serves it on 127.0.0.1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--load-only", action="store_true", help="load the demo and stop")

    def handle(self, *args: Any, port: int, load_only: bool, **options: Any) -> None:
        if not Company.objects.exists():
            load_demo()
        for username, role, _code in ACCOUNTS:
            self.stdout.write(f"{role.label}: {username} / {PASSWORD}")
        if not load_only:
            self.stdout.write(f"http://127.0.0.1:{port}/")
            serve(application, host="127.0.0.1", port=port)
