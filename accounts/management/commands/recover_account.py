from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from accounts.services.users import recover_account
from common import commands
from common.wording import phrase


class Command(commands.Command):
    help = "Prints a one-time sign-in code for an account that no administrator can let back in."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--lost-phone", action="store_true", help="also turn off its two-step sign-in")

    def handle(self, *args: Any, username: str, lost_phone: bool, **options: Any) -> None:
        slip = recover_account(username=username, lost_phone=lost_phone)
        template = _("To set a new password, open {url} or type the code {code}. It works once.")
        self.stdout.write(phrase(template, url=settings.SITE_URL + slip.path, code=slip.code))
