from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common import clock
from common.rules import display
from common.tables import DayColumn, FigureColumn, Table, badge
from payyear.models import FundEntry, PayYear, Recovery
from payyear.selectors.progress import STAGES, Progress
from payyear.selectors.recoveries import last_day_of


class YearTable(Table):
    year = tables.Column(_("Year"), linkify=True)
    stage = tables.Column(_("Stage"), empty_values=(), orderable=False)
    planned = FigureColumn(_("Planned fund"), orderable=False)
    actual = FigureColumn(_("Actual fund"), orderable=False)

    def render_stage(self, record: PayYear) -> str:
        return badge(self.value_stage(record), "green" if record.closed_on else "blue")

    def value_stage(self, record: PayYear) -> str:
        return str(_("Year closed") if record.closed_on else STAGES[Progress(record).stage])


class PersonTable(Table):
    code = tables.Column(_("Staff code"), accessor="person__code")
    name = tables.Column(
        _("Full name"),
        accessor="person__full_name",
        order_by="person__sort_key",
        linkify=lambda record: record.get_absolute_url(),
    )


class SettlementTable(PersonTable):
    group = tables.Column(_("Group"))
    advanced = FigureColumn(_("Advanced"))
    approved = FigureColumn(_("Approved pay"))
    earlier = FigureColumn(_("Settled earlier"))
    difference = FigureColumn(_("To pay (+) or recover (−)"))


class PoolTable(PersonTable):
    coefficient = FigureColumn(
        _("Responsibility coefficient"), accessor="claim__coefficient", orderable=False
    )
    days = FigureColumn(_("Days worked in the period"), accessor="claim__days", orderable=False)
    amount = FigureColumn(_("Amount"))

    def value_coefficient(self, value: Fraction) -> Decimal:
        """For a sheet. An average over the year may have no exact decimal."""
        return round(Decimal(value.numerator) / value.denominator, 4)

    value_days = value_coefficient


class RecoveryTable(Table):
    person = tables.Column(
        _("Person"),
        accessor="line__person",
        order_by="line__person__sort_key",
        linkify=lambda record: record.get_absolute_url(),
    )
    year = tables.Column(_("Year"), accessor="line__settlement__pay_year__year")
    group = tables.Column(_("Group"), accessor="line__group")
    amount = FigureColumn(_("Overpaid"), order_by="-line__difference")
    owed = FigureColumn(_("Still owed"))
    last_day = tables.Column(_("Last day to recover"), empty_values=(), orderable=False)
    state = tables.Column(_("Status"), empty_values=(), orderable=False)

    def render_last_day(self, record: Recovery) -> str:
        return display.day(last_day_of(record))

    def value_last_day(self, record: Recovery) -> date:
        return last_day_of(record)

    def render_state(self, record: Recovery) -> str:
        return badge(*recovery_state(record))

    def value_state(self, record: Recovery) -> str:
        return str(recovery_state(record)[0])


def recovery_state(recovery: Any) -> tuple[Any, str]:
    """For one of `recoveries()`."""
    if not recovery.owed:
        return _("Recovered in full"), "green"
    if last_day_of(recovery) < clock.today():
        return _("Past its deadline"), "red"
    if recovery.paid_until < clock.today():
        return _("Owed by a leaver"), "red"
    return _("Being recovered"), "yellow"


class LedgerTable(Table):
    day = DayColumn(_("Date"))
    fund = tables.Column(_("Fund"))
    purpose = tables.Column(_("Purpose"), linkify=lambda record: record.get_absolute_url())
    note = tables.Column(_("Description"), orderable=False, empty_values=())
    document = tables.Column(
        _("Document"),
        accessor="document__number",
        orderable=False,
        linkify=lambda record: record.document and record.document.get_absolute_url(),
    )
    amount = FigureColumn(_("In (+) or out (−)"))
    balance = FigureColumn(_("Fund balance"), orderable=False)

    def render_note(self, record: FundEntry) -> str:
        parts = (record.person, record.note or record.distribution or record.pay_year)
        return ": ".join(str(part) for part in parts if part)
