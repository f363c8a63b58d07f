"""A user's own calendar address and digest choice."""

import secrets

from common import audit
from common.models import User
from common.rules.messages import N_
from common.transactions import service
from governance.models import Subscription
from governance.selectors.deadlines import token_hash


@service
def new_feed_token(*, actor: User) -> str:
    """Any earlier address stops working."""
    token = secrets.token_urlsafe(32)
    Subscription.objects.update_or_create(user=actor, defaults={"token_hash": token_hash(token)})
    audit.record(actor=actor, company=None, action=N_("Made a new calendar address"), subject=actor)
    return token


@service
def revoke_feed_token(*, actor: User) -> None:
    Subscription.objects.filter(user=actor).update(token_hash="")
    audit.record(actor=actor, company=None, action=N_("Turned off the calendar address"), subject=actor)


@service
def choose_digest(*, actor: User, wanted: bool) -> None:
    Subscription.objects.update_or_create(user=actor, defaults={"wants_digest": wanted})
