import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.access import Role
from common.models import User
from common.tables import Table, badge


def _state(user: User) -> tuple[str, str]:
    if not user.is_active:
        return str(_("Switched off")), "red"
    return (
        (str(_("In use")), "green") if user.has_usable_password() else (str(_("Code not used yet")), "yellow")
    )


class AccountTable(Table):
    """Its rows carry `grants_here` and `persons_here`."""

    username = tables.Column(
        _("User name"), linkify=lambda record: reverse("accounts:account", args=[record.pk])
    )
    full_name = tables.Column(_("Full name"))
    grants_here = tables.Column(_("Roles"), empty_values=(), orderable=False)
    state = tables.Column(_("Account state"), empty_values=(), orderable=False)
    last_login = tables.DateTimeColumn(verbose_name=_("Last signed in"))

    def render_grants_here(self, record: User) -> str:
        roles = dict.fromkeys(grant.get_role_display() for grant in getattr(record, "grants_here", ()))
        return ", ".join(
            [*roles, *([str(Role.EMPLOYEE.label)] if getattr(record, "persons_here", ()) else [])]
        )

    def render_state(self, record: User) -> str:
        return badge(*_state(record))

    def value_state(self, record: User) -> str:
        return _state(record)[0]
