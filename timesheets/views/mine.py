"""The employee's own timesheet and leave."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import EMPLOYEE
from common.rules.dates import Month
from common.views import Action, FormPage, Page
from common.views.base import Crumb
from common.wording import phrase
from people.models import Person
from timesheets.forms import LeaveForm
from timesheets.models import LeaveRecord, Submission, Symbol
from timesheets.rules.cells import Layer
from timesheets.selectors import overtime_by_person
from timesheets.selectors.employment import latest_day
from timesheets.selectors.leave import balance_of
from timesheets.selectors.sheet import sheet_rows
from timesheets.services import request_leave
from timesheets.views.balances import balance_context
from timesheets.views.base import link, month_links, own_person
from timesheets.views.grid_data import tone, weekday_names


class Mine(Page):
    roles = EMPLOYEE

    @cached_property
    def person(self) -> Person:
        return own_person(self.viewer)


class MyTimesheet(Mine):
    template_name = "timesheets/my_timesheet.html"
    title = _("My timesheet")

    def get_context(self) -> dict[str, Any]:
        month: Month = self.kwargs.get("month") or Month.of(latest_day(self.person))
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
            "months": month_links(month, "my_month"),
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
        if latest_day(self.person) < clock.today():
            return []
        return [Action(_("Ask for leave"), link("ask_for_leave"), "plus", primary=True)]

    def get_context(self) -> dict[str, Any]:
        return balance_context(self.person, latest_day(self.person).year)


class AskForLeave(Mine, FormPage):
    title = _("Ask for leave")
    form_class = LeaveForm
    submit_label = _("Send for a decision")
    done_message = _("The leave is waiting for a decision.")

    def get_crumbs(self) -> list[Crumb]:
        return [(_("My leave"), link("my_leave"))]

    def get_subtitle(self) -> str:
        balance = balance_of(self.person, clock.today().year)
        return (
            phrase(_("Days of annual leave left: {days:number}"), days=balance.remaining) if balance else ""
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: LeaveForm) -> LeaveRecord:
        return request_leave(actor=self.actor, person=self.person, **form.cleaned_data)
