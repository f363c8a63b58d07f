from datetime import date
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.rules import display
from common.rules.messages import Message
from common.tables import RIGHT, DayColumn, FigureColumn, Table, badge
from common.wording import say
from people.models import Company, Person
from timesheets.models import LeaveRecord
from timesheets.rules.leave import LeaveBalance
from timesheets.rules.overtime import OvertimeDay
from timesheets.selectors import leave_balances

DAY_KINDS = {
    OvertimeDay.WORKING: _("Working day"),
    OvertimeDay.REST: _("Rest day"),
    OvertimeDay.HOLIDAY: _("Holiday or paid leave"),
}


class HoursColumn(FigureColumn):
    def render(self, value: Any) -> str:
        return display.number(value) if value else ""


class OvertimeTable(Table):
    code = tables.Column(_("Staff code"))
    name = tables.Column(_("Full name"))
    day = DayColumn(_("Date"))
    kind = tables.Column(_("Kind of day"))
    hours = HoursColumn(_("Overtime by day"))
    night_hours = HoursColumn(_("Overtime at night"))
    night_shift_hours = HoursColumn(_("Night shift hours"))
    warnings = tables.Column(_("Hours over the limit"), order_by="excess")

    def render_kind(self, value: OvertimeDay) -> str:
        return str(DAY_KINDS[value])

    def render_warnings(self, value: tuple[Message, ...]) -> str:
        return badge(self.value_warnings(value), "red")

    def value_warnings(self, value: tuple[Message, ...]) -> str:
        return "; ".join(map(say, value))


class LeaveFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=LeaveRecord.Status.choices)


class LeaveTable(Table):
    code = tables.Column(_("Staff code"), accessor="person__code")
    name = tables.Column(
        _("Full name"), accessor="person__full_name", order_by="person__sort_key", linkify=True
    )
    kind = tables.Column(_("Kind of leave"), accessor="symbol__name")
    start = DayColumn(_("First day off"))
    end = DayColumn(_("Last day off"))
    days = FigureColumn(_("Days off"))
    status = tables.Column(_("Status"))

    def render_status(self, record: LeaveRecord) -> str:
        return badge(*record.badge)

    def value_status(self, record: LeaveRecord) -> str:
        return record.badge[0]


class BalanceColumn(tables.Column):
    def __init__(self, label: Any) -> None:
        super().__init__(label, empty_values=(), orderable=False, attrs=RIGHT)

    def render(self, record: Person, table: "BalanceTable", bound_column: Any) -> str:
        days = self.value(record, table, bound_column)
        if days is None:
            return ""
        return badge(display.number(days), "red") if days < 0 else display.number(days)

    def value(self, record: Person, table: "BalanceTable", bound_column: Any) -> Any:
        return getattr(table.balances.get(record.pk), bound_column.name, None)


class BalanceTable(Table):
    code = tables.Column(_("Staff code"))
    full_name = tables.Column(_("Full name"), order_by="sort_key")
    carried = BalanceColumn(_("Days carried over"))
    entitled = BalanceColumn(_("Days earned"))
    taken = BalanceColumn(_("Leave taken or booked"))
    remaining = BalanceColumn(_("Days of leave left"))

    def __init__(self, *args: Any, company: Company, year: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.company, self.year = company, year

    @cached_property
    def balances(self) -> dict[int, LeaveBalance]:
        """Worked out for the page shown, or for everyone in an export."""
        persons = [row.record.pk for row in self.paginated_rows]
        return leave_balances(self.company, date(self.year, 12, 31), persons=persons)

    def render_full_name(self, record: Person) -> str:
        url = reverse("timesheets:balance", args=[self.year, record.pk])
        return format_html('<a href="{}">{}</a>', url, record.full_name)

    def value_full_name(self, value: str) -> str:
        return value
