from typing import Any

from django.contrib import messages
from django.utils.translation import gettext_lazy as _

from common.files import store_file
from common.models import Job
from common.wording import phrase
from timesheets.forms import ConfirmPunchesForm, PunchLogForm
from timesheets.rules.punches import MOST_BYTES
from timesheets.services import punches
from timesheets.views.base import MOST_AT_ONCE, SheetForm

# A month of about 1,000 people. A longer log is read in a job.
MOST_BYTES_AT_ONCE = 1_500_000


class UploadPunches(SheetForm):
    title = _("Upload a punch log")
    intro = _("The log only proposes marks. You check them in the grid before they count.")
    form_class = PunchLogForm
    submit_label = _("Read the log")
    done_message = ""

    def submit(self, form: PunchLogForm) -> str | Job:
        upload = form.cleaned_data["file"]
        content = upload.read(MOST_BYTES + 1)
        if MOST_BYTES_AT_ONCE < len(content) <= MOST_BYTES:
            stored = store_file(company=self.company, name=upload.name, content=content)
            return self.start_on_sheet("read_punches", file=stored)
        punches.load_punch_log(
            actor=self.actor,
            company=self.company,
            month=self.month,
            departments=self.department_ids,
            filename=upload.name,
            content=content,
        )
        return self.url("grid")


class ConfirmPunches(SheetForm):
    title = submit_label = _("Confirm the proposed marks")
    intro = _(
        "The proposed marks and night shift hours go into the empty cells. Days with a question mark stay empty."
    )
    form_class = ConfirmPunchesForm
    done_message = ""

    def submit(self, form: ConfirmPunchesForm) -> str | Job:
        if self.more_than(MOST_AT_ONCE):
            return self.start_on_sheet("confirm_punches", **form.cleaned_data)
        count = punches.confirm_punch_log(
            actor=self.actor,
            company=self.company,
            month=self.month,
            departments=self.department_ids,
            **form.cleaned_data,
        )
        messages.success(self.request, phrase(_("{count} empty cells filled"), count=count))
        return self.url("grid")


class DiscardPunches(SheetForm):
    title = submit_label = _("Discard the punch log")
    intro = _("The proposals go away. Marks already entered stay.")
    dangerous = True
    done_message = _("The punch log is discarded.")

    def submit(self, form: Any) -> str:
        punches.discard_punch_log(
            actor=self.actor, company=self.company, month=self.month, departments=self.department_ids
        )
        return self.url("grid")
