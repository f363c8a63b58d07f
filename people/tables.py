from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.access import OFFICE, Viewer
from common.models import field_labels
from common.tables import DayColumn, Table
from people.models import Appointment

APPOINTMENT_FLAGS = (
    "full_time",
    "non_executive",
    "capital_representative",
    "legal_representative",
    "may_disclose",
)


class PersonTable(Table):
    code = tables.Column(_("Staff code"))
    full_name = tables.Column(_("Full name"), linkify=True, order_by="sort_key")
    department_name = tables.Column(_("Department"))
    title_name = tables.Column(_("Job title"))
    joined = DayColumn(_("Joined on"))
    left = DayColumn(_("Contract ends"))


class AppointmentTable(Table):
    person = tables.Column(_("Full name"), accessor="person__full_name", order_by="person__sort_key")
    title = tables.Column(_("Job title"), order_by="title__name")
    start = DayColumn(_("From"))
    end = DayColumn(_("Until"))
    reference = tables.Column(_("Decision number"))
    flags = tables.Column(_("Note"), empty_values=(), orderable=False)
    edit = tables.TemplateColumn(
        template_name="people/appointment_links.html",
        verbose_name=_("Action"),
        orderable=False,
        exclude_from_export=True,
    )

    def __init__(self, *args: Any, viewer: Viewer, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.open_companies = viewer.company_ids(*OFFICE)

    def render_person(self, record: Appointment, value: str) -> str:
        """An officer may be the employee of a company whose records this viewer cannot open."""
        if record.person.company_id not in self.open_companies:
            return value
        return format_html('<a href="{}">{}</a>', record.person.get_absolute_url(), value)

    def value_person(self, value: str) -> str:
        return value

    def render_flags(self, record: Appointment) -> str:
        labels = field_labels(Appointment)
        return "; ".join(labels[name] for name in APPOINTMENT_FLAGS if getattr(record, name))
