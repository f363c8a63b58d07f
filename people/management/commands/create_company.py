from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from common import commands
from common.rules.text import tidy
from people.services.companies import create_company


class Command(commands.Command):
    help = "Creates a company in region I with the default pay settings and calendar."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code")
        parser.add_argument("--name", required=True)
        parser.add_argument("--region", type=int, choices=[1, 2, 3, 4], default=1)

    def handle(self, *args: Any, code: str, name: str, region: int, **options: Any) -> None:
        company = create_company(actor=None, code=code, name=tidy(name), region=region)
        self.stdout.write(_("Created %(name)s (%(code)s).") % {"name": company.name, "code": company.code})
