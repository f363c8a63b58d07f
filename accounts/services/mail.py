import logging
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mass_mail
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.services.codes import Slip
from common.wording import phrase

logger = logging.getLogger(__name__)


def mail_slips(slips: Iterable[Slip]) -> int:
    """Mails each link to its owner, where mail is set up. Gives how many went."""
    if not settings.EMAIL_HOST:
        return 0
    body = _(
        "Hello {name},\n\nYour user name is {username}. Open this link to choose your password:"
        "\n{link}\n\nIt works once, until {until}. If you did not expect it, ignore it."
    )
    letters = [
        (
            _("Your sign-in link for Quy Chế"),
            phrase(
                body,
                name=slip.user,
                username=slip.user.username,
                link=settings.SITE_URL + slip.path,
                until=f"{timezone.localtime(slip.expires_at):%H:%M %d/%m/%Y}",
            ),
            None,
            [slip.user.email],
        )
        for slip in slips
        if slip.user.email
    ]
    try:
        return send_mass_mail(letters)
    except OSError as error:
        logger.warning("Sign-in links were not mailed: %s", type(error).__name__)
        return 0
