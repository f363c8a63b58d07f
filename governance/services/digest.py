"""The daily e-mail of deadlines."""

import logging
from datetime import date

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext

from common import clock
from common.models import User
from common.transactions import service
from common.wording import phrase
from governance.models import Subscription
from governance.selectors.deadlines import deadlines_of

logger = logging.getLogger(__name__)


def send_daily_digests() -> int:
    """Mails each user what is overdue or due within a week, and gives the number sent.

    Safe to call often and from several workers: a user is considered once a day, unless sending failed.
    """
    if not settings.EMAIL_HOST:
        return 0
    today, sent = clock.today(), 0
    done = Subscription.objects.filter(Q(wants_digest=False) | Q(digest_sent_on=today)).values("user")
    for user in User.objects.filter(is_active=True).exclude(email="").exclude(pk__in=done):
        if not _claim(user, today):
            continue
        try:
            with translation.override(settings.LANGUAGE_CODE):
                sent += _send(user, today)
        except OSError as error:
            logger.warning("The digest for user %s was not sent: %s", user.pk, type(error).__name__)
            _release(user)
    return sent


@service
def _claim(user: User, today: date) -> bool:
    Subscription.objects.get_or_create(user=user)
    return bool(
        Subscription.objects.filter(user=user).exclude(digest_sent_on=today).update(digest_sent_on=today)
    )


@service
def _release(user: User) -> None:
    Subscription.objects.filter(user=user).update(digest_sent_on=None)


def _send(user: User, today: date) -> int:
    near = [each for each in deadlines_of(user) if each.to_do.soon]
    if not near:
        return 0
    subject = phrase(gettext("Quy Chế: deadlines on {day:date}"), day=today)
    body = render_to_string("governance/digest.txt", {"deadlines": near, "site": settings.SITE_URL})
    return send_mail(subject, body, None, [user.email])
