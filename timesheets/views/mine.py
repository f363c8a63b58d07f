"""The employee's own timesheet and leave."""

from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import Role, Viewer
from common.rules.dates import Month
from common.views import Action, FormPage, Page
from common.views.base import Crumb
from common.wording import phrase
from people.models import Person
from timesheets.forms import LeaveForm
from timesheets.models import LeaveRecord, Submission, Symbol
from timesheets.rules.cells import Layer
from timesheets.selectors import overtime_by_person
from timesheets.selectors.leave import balance_of
from timesheets.selectors.sheet import sheet_rows
from timesheets.services import request_leave
from timesheets.views.grid_data import tone, weekday_names
from timesheets.views.leave import balance_context
from timesheets.views.scope import month_links


def own_person(viewer: Viewer) -> Person:
    return viewer.company.persons.filter(pk__in=viewer.person_ids).latest("pk")


class Mine(Page):
    roles = (Role.EMPLOYEE,)

    @cached_property
    def person(self) -> Person:
        return own_person(self.viewer)


class MyTimesheet(Mine):
    template_name = "timesheets/my_timesheet.html"
    title = _("My timesheet")

    def get_context(self) -> dict[str, Any]:
        month: Month = self.kwargs.get("month") or Month.of(clock.today())
        company, person = self.company, self.person
        row = sheet_rows(company, month, [person])[0]
        symbols = {each.text: each for each in Symbol.objects.filter(company=company)}
        extra = overtime_by_person(company, month.first_day, month.last_day, persons=[person.pk]).get(
            person.pk, []
        )
        overtime = {each.day: each.total for each in extra}
        cells: list[dict[str, Any] | None] = [None] * month.first_day.weekday()
        for day, terms, text in zip(month.days(), row.days, row.cells[Layer.MARKS], strict=True):
            colour = tone(symbols[text].mark) if text in symbols else ""
            off = not (terms and terms.scheduled)
            cells.append(
                {"day": day, "text": text, "tone": colour, "off": off, "overtime": overtime.get(day)}
            )
        cells += [None] * (-len(cells) % 7)
        departments = {terms.department_id for terms in row.days if terms}
        submitted = Submission.objects.filter(department__in=departments, month=month.first_day).exclude(
            submitted_at=None
        )
        return {
            "month": month,
            "months": month_links(month, "timesheets:my_month"),
            "employed": bool(departments),
            "submitted": submitted.count() == len(departments),
            "weekdays": weekday_names(),
            "weeks": [cells[start : start + 7] for start in range(0, len(cells), 7)],
            "totals": row.totals,
            "extra": extra,
            "used": [each for text, each in symbols.items() if text in row.cells[Layer.MARKS]],
        }


class MyLeave(Mine):
    template_name = "timesheets/balance.html"
    title = _("My leave")

    def get_actions(self) -> list[Action]:
        return [Action(_("Ask for leave"), reverse("timesheets:ask_for_leave"), "plus", primary=True)]

    def get_context(self) -> dict[str, Any]:
        return balance_context(self.person, clock.today().year)


class AskForLeave(Mine, FormPage):
    title = _("Ask for leave")
    form_class = LeaveForm
    submit_label = _("Send for a decision")
    done_message = _("The leave is waiting for a decision.")

    def get_crumbs(self) -> list[Crumb]:
        return [(_("My leave"), reverse("timesheets:my_leave"))]

    def get_subtitle(self) -> str:
        balance = balance_of(self.person, clock.today().year)
        return (
            phrase(_("Days of annual leave left: {days:number}"), days=balance.remaining) if balance else ""
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: LeaveForm) -> LeaveRecord:
        return request_leave(actor=self.actor, person=self.person, **form.cleaned_data)
