import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import DayColumn, Table


class PersonTable(Table):
    code = tables.Column(_("Staff code"))
    full_name = tables.Column(_("Full name"), linkify=True, order_by="sort_key")
    department_name = tables.Column(_("Department"))
    title_name = tables.Column(_("Job title"))
    joined = DayColumn(_("Joined on"))
    left = DayColumn(_("Left on"))
