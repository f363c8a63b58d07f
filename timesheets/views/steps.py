"""Filling a timesheet, handing it in and sending it back."""

from typing import Any

from django.contrib import messages
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from common.access import CLERK
from common.forms import ReasonForm
from common.models import Job
from common.wording import phrase
from people.models import Department
from timesheets.forms import FillForm
from timesheets.selectors.months import pay_window, standings
from timesheets.services import fill_from_schedule
from timesheets.services.submissions import return_timesheet, submit_timesheets
from timesheets.views.base import MOST_AT_ONCE, SheetForm


class Fill(SheetForm):
    title = _("Fill from the schedule")
    intro = _(
        "Marks each empty working day as worked, and adds holidays and approved leave. Marks already entered stay."
    )
    form_class = FillForm
    submit_label = _("Fill the empty days")
    done_message = ""

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"month": self.month}

    def submit(self, form: FillForm) -> str | Job:
        through = form.cleaned_data["through"]
        if self.more_than(MOST_AT_ONCE):
            return self.start_on_sheet("fill", department=self.department, through=through)
        count = fill_from_schedule(
            actor=self.actor,
            company=self.company,
            month=self.month,
            department=self.department,
            through=through,
        )
        messages.success(self.request, phrase(_("{count} empty cells filled"), count=count))
        return self.url("grid")


class Submit(SheetForm):
    title = _("Submit the timesheet")
    submit_label = _("Submit the timesheet")
    done_message = _("The timesheet is submitted.")

    def waiting(self) -> list[Department]:
        found = standings(self.company, self.month, self.department_ids)
        return [each.department for each in found if not each.submitted_on]

    def get_subtitle(self) -> str:
        return Truncator(", ".join(map(str, self.waiting()))).chars(300)

    def get_intro(self) -> str:
        template = _(
            "After this, only the HR clerk can change the days up to {cutoff:date}. Later days stay open."
        )
        return phrase(template, cutoff=pay_window(self.company, self.month).cutoff)

    def submit(self, form: Any) -> str:
        submit_timesheets(
            actor=self.actor, company=self.company, month=self.month, departments=self.waiting()
        )
        return self.url("grid")


class Return(SheetForm):
    roles = CLERK
    title = submit_label = _("Send back to the timekeeper")
    form_class = ReasonForm
    done_message = _("Sent back. The timekeeper can change the timesheet again.")

    def submit(self, form: ReasonForm) -> str:
        return_timesheet(
            actor=self.actor, department=self.record, month=self.month, reason=form.cleaned_data["reason"]
        )
        return self.url("grid")
