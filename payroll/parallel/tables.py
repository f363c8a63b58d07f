from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.forms import Form, WholeField
from common.tables import FigureColumn, Table


def _payslip_url(record: dict[str, Any]) -> str | None:
    return record["payslip"] and reverse("payroll:parallel_payslip", args=[record["payslip"]])


class DifferenceTable(Table):
    code = tables.Column(_("Staff code"))
    name = tables.Column(_("Full name"), linkify=_payslip_url)
    line = tables.Column(_("Figure compared"), orderable=False)
    theirs = FigureColumn(_("Your sheet"))
    ours = FigureColumn(_("This run"))
    difference = FigureColumn(_("This run less your sheet"))
    note = tables.Column(_("Note"))


class ToleranceForm(Form):
    tolerance = WholeField(label=_("Ignore differences up to (đồng)"), required=False, min_value=0)
