from datetime import datetime

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.tables import Table
from operations.changes import kind_of, moment


class AuditTable(Table):
    sequence = tables.Column(_("No."), linkify=("operations:audit_entry", [tables.A("pk")]))
    at = tables.Column(_("Time"), attrs={"td": {"class": "text-nowrap"}})
    actor_name = tables.Column(_("Done by"), empty_values=(), attrs={"td": {"class": "text-nowrap"}})
    action = tables.Column(_("Action"), orderable=False)
    subject_type = tables.Column(_("Kind of record"), orderable=False)
    subject = tables.Column(_("Record"), orderable=False)
    reason = tables.Column(_("Reason"), orderable=False)

    def render_at(self, value: datetime) -> str:
        return moment(value)

    def render_actor_name(self, value: str) -> str:
        return value or gettext("The system")

    def render_action(self, value: str) -> str:
        return gettext(value)

    def render_subject_type(self, value: str) -> str:
        return kind_of(value)
