"""One user's to-dos from every app, across their companies."""

import hashlib
from dataclasses import dataclass
from datetime import date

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

    @property
    def url(self) -> str:
        """Opens in its own company, whichever one the user last worked in."""
        path, mark, fragment = self.to_do.url.partition("#")
        return f"{path}{'&' if '?' in path else '?'}in_company={self.company.pk}{mark}{fragment}"


def deadlines_of(user: User) -> list[Deadline]:
    """Soonest first; those with no date last."""
    viewer, found = viewer_for(user), []
    for company in viewer.companies:
        viewer.enter(company.pk)
        found += [Deadline(company, to_do) for to_do in to_dos(viewer)]
    return sorted(found, key=lambda each: each.to_do.due_day or date.max)


def token_hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def feed_owner(token: str) -> User | None:
    subscription = Subscription.objects.filter(token_hash=token_hash(token), user__is_active=True).first()
    return subscription.user if subscription else None
