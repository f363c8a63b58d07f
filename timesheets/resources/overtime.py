from collections.abc import Iterable, Sequence
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.rules import display
from common.rules.messages import N_, Message, Refusal
from common.sheets.importer import CODE, NAME, Change, Column, Fault, Kind, Line, Plan, Row, register_importer
from people.models import Person
from people.resources import PersonFinder
from timesheets.resources.cells import CellImporter
from timesheets.rules.cells import HOURS, Layer, read_cell
from timesheets.selectors.employment import Employment
from timesheets.selectors.hours import overtime_by_person
from timesheets.services.book import Book


@register_importer
class OvertimeImporter(CellImporter):
    """One row a person and day."""

    name = "overtime"
    title = _("Overtime and night hours")
    columns = (
        CODE,
        NAME,
        Column("day", "Ngày", Kind.DATE, ("Ngày làm thêm", "Ngày tăng ca", "Ngày tháng")),
        Column(
            Layer.OVERTIME,
            "Giờ làm thêm",
            Kind.NUMBER,
            ("Số giờ", "Số giờ làm thêm", "Giờ tăng ca", "Tăng ca", "OT"),
        ),
        Column(
            Layer.NIGHT_OVERTIME,
            "Giờ làm thêm ban đêm",
            Kind.NUMBER,
            ("Làm thêm đêm", "Tăng ca đêm", "OT đêm"),
        ),
        Column(Layer.NIGHT_SHIFT, "Giờ ca đêm", Kind.NUMBER, ("Ca đêm", "Giờ làm đêm")),
    )

    def template_rows(self) -> Iterable[Row]:
        people, month = self.template_people(), self.period
        stored = overtime_by_person(
            self.company, month.first_day, month.last_day, persons=[p.pk for p in people]
        )
        for person in people:
            named = {"code": person.code, "name": person.full_name}
            for entry in stored.get(person.pk, ()):
                hours = (entry.hours or None, entry.night_hours or None, entry.night_shift_hours or None)
                yield Row(0, {**named, "day": entry.day, **dict(zip(HOURS, hours, strict=True))})
            if person.pk not in stored:
                yield Row(0, named)

    def plan(self, rows: Sequence[Row]) -> Plan:
        # A period from the 26th to the 25th reaches into the month before.
        first, last = (self.period - 1).first_day, self.period.last_day
        employment, book = Employment(self.company, first, last), Book(self.company, first, last)
        plan = Plan(work=book)
        if rows and not any(layer in rows[0].values for layer in HOURS):
            template = N_("The file has no column of hours. Name one “Giờ làm thêm”.")
            plan.faults.append(Fault(None, None, Message(template)))
        finder = PersonFinder(self.everyone(), plan, once_each=False)
        first_rows: dict[tuple[int, date], int] = {}
        for row in rows:
            if not (person := finder.find(row)):
                continue
            day = row.get("day")
            if all(row.get(layer) is None for layer in HOURS):
                plan.lines.append(Line(row, Change.SKIP, str(person)))
            elif day is None or not first <= day <= last:
                template = N_("Give a date in {month:month} or the month before, or choose another month.")
                plan.faults.append(Fault(row, "day", Message(template, {"month": self.period})))
            elif (earlier := first_rows.setdefault((person.pk, day), row.number)) != row.number:
                template = N_("Row {first} has the same person and day. Add the hours up in one row.")
                plan.faults.append(Fault(row, "day", Message(template, {"first": earlier})))
            else:
                self._plan_row(plan, row, person, employment)
        self.note_own_row(plan)
        return plan

    def _plan_row(self, plan: Plan, row: Row, person: Person, employment: Employment) -> None:
        book: Book = plan.work
        day = row.get("day")
        terms, changes = employment.day(person.pk, day), []
        for layer in HOURS:
            if row.get(layer) is None:
                continue
            try:
                self.reach.require(terms.department_id if terms else 0)
                old, new = (
                    book.get(person.pk, day, layer),
                    read_cell(layer, f"{row.get(layer):f}", terms, self.legend),
                )
                if old != new:
                    self.reach.check(day, terms)
                    book.put(person.pk, day, new, layer)
                    changes.append((old, new))
            except Refusal as refusal:
                plan.faults.append(Fault(row, layer.value, refusal.messages[0]))
        change = (
            Change.UPDATE if any(old for old, _new in changes) else Change.ADD if changes else Change.SAME
        )
        detail = "; ".join(f"{display.number(old or 0)} → {display.number(new or 0)}" for old, new in changes)
        plan.lines.append(Line(row, change, f"{person}, {display.day(day)}", detail))

    def done_url(self) -> str:
        return reverse("timesheets:overtime", args=[self.period])
