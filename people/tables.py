import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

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

    def render_flags(self, record: Appointment) -> str:
        labels = field_labels(Appointment)
        return "; ".join(labels[name] for name in APPOINTMENT_FLAGS if getattr(record, name))
