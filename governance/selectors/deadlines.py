"""One user's to-dos from every app, across their companies."""

import hashlib
from dataclasses import dataclass
from datetime import date, datetime

from common.models import User
from common.registry import ToDo
from common.selectors import to_dos
from governance.models import Subscription
from people.access import viewer_for
from people.models import Company


@dataclass(frozen=True)
class Deadline:
    company: Company
    to_do: ToDo
    due: date | datetime

    @property
    def url(self) -> str:
        """Opens in its own company, whichever one the user last worked in."""
        path, mark, fragment = self.to_do.url.partition("#")
        return f"{path}{'&' if '?' in path else '?'}in_company={self.company.pk}{mark}{fragment}"


def deadlines_of(user: User) -> list[Deadline]:
    """Those with a date, soonest first."""
    viewer = viewer_for(user)
    found: dict[str, Deadline] = {}
    for company in viewer.companies:
        viewer.enter(company.pk)
        # A user's own matters follow them into every company, under one key.
        for to_do in to_dos(viewer):
            if to_do.due:
                found.setdefault(to_do.key, Deadline(company, to_do, to_do.due))
    return sorted(found.values(), key=lambda each: each.to_do.due_day or date.max)


def token_hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def feed_owner(token: str) -> User | None:
    subscription = Subscription.objects.filter(token_hash=token_hash(token), user__is_active=True).first()
    return subscription.user if subscription else None
