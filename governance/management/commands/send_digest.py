from typing import Any

from django.conf import settings

from common import commands
from common.rules.messages import N_, Refusal
from governance.services.digest import send_daily_digests


class Command(commands.Command):
    help = "E-mails each user their overdue and coming deadlines, at most once a day."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.EMAIL_HOST:
            raise Refusal(N_("Mail is not configured. Set QUYCHE_EMAIL_HOST first."))
        self.stdout.write(str(send_daily_digests()))
