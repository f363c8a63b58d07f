"""A month's departments, and the steps that move a timesheet on."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import clock, jobs
from common.access import PAY_READERS, Role
from common.forms import ReasonForm
from common.models import Job
from common.rules.dates import Month
from common.rules.messages import N_, Refusal
from common.views import Action, Download, FormPage, ListPage, Page
from common.views.base import Crumb
from common.wording import phrase
from people.models import Department, Person, RoleGrant
from timesheets import printing
from timesheets.access import KEEPERS, READERS, visible_departments
from timesheets.forms import ConfirmPunchesForm, FillForm, PunchLogForm
from timesheets.rules.punches import MOST_BYTES
from timesheets.selectors import overtime_by_person
from timesheets.selectors.hours import rows_with_hours
from timesheets.selectors.months import due_day, pay_window, standings
from timesheets.selectors.sheet import people_in, unmarked_days
from timesheets.services import fill_from_schedule, punches
from timesheets.services.submissions import return_timesheet, submit_timesheets
from timesheets.tables import OvertimeTable
from timesheets.views.scope import SheetScope, month_crumb, month_links


class MonthPage(Page):
    roles = READERS
    template_name = "timesheets/month.html"

    @property
    def month(self) -> Month:
        return self.kwargs.get("month") or Month.of(clock.today())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if "month" not in kwargs and not self.viewer.has(*PAY_READERS):
            departments = list(visible_departments(self.viewer))
            if len(departments) == 1:
                return redirect("timesheets:grid", self.month, departments[0].pk)
        return super().get(request, *args, **kwargs)

    def get_title(self) -> str:
        return str(month_crumb(self.month)[0])

    def get_actions(self) -> list[Action]:
        upload = reverse("sheets:upload", args=["timesheet"]) + f"?month={self.month}"
        return [
            Action(_("Overtime and night hours"), reverse("timesheets:overtime", args=[self.month]), "clock"),
            Action(_("Import a timesheet"), upload, "upload"),
            Action(
                _("Open all in one grid"), reverse("timesheets:whole_grid", args=[self.month]), "table", True
            ),
        ]

    def get_context(self) -> dict[str, Any]:
        company, month, window = self.company, self.month, pay_window(self.company, self.month)
        ids = None if self.viewer.has(*PAY_READERS) else self.viewer.department_ids
        gaps = unmarked_days(company, month, window.cutoff, ids)
        keepers: dict[int | None, list[str]] = {}
        for grant in RoleGrant.objects.filter(company=company, role=Role.TIMEKEEPER).select_related("user"):
            keepers.setdefault(grant.department_id, []).append(str(grant.user))
        rows = [
            {
                "standing": each,
                "keepers": keepers.get(each.department.pk, []),
                "unmarked": sum(map(len, gaps.get(each.department.pk, {}).values())),
            }
            for each in standings(company, month, ids, window)
        ]
        return {
            "rows": rows,
            "month": month,
            "months": month_links(month, "timesheets:month"),
            "cutoff": window.cutoff,
            "due": due_day(month, window),
        }


class OvertimeList(SheetScope, ListPage):
    roles = READERS
    search_fields = ("search_text",)
    subtitle = _("Hours over a legal limit are still paid, but they are flagged and taxed.")
    empty_text = _(
        "No overtime or night hours this month. Type them in the grid's hour tabs, or import a file."
    )

    def get_title(self) -> str:
        return phrase(_("Overtime and night hours in {month:month}"), month=self.month)

    def get_crumbs(self) -> list[Crumb]:
        return [month_crumb(self.month)]

    def get_actions(self) -> list[Action]:
        upload = reverse("sheets:upload", args=["overtime"]) + f"?month={self.month}"
        return [
            Action(_("Show everyone"), self.request.path, "users")
            if "over" in self.request.GET
            else Action(_("Only those over a limit"), f"{self.request.path}?over=1", "alert-triangle"),
            Action(_("Import overtime"), upload, "upload"),
        ]

    def get_rows(self) -> QuerySet[Person]:
        span = (self.company, self.month.first_day, self.month.last_day)
        people = people_in(self.company, self.month, self.department_ids)
        people = people.filter(pk__in=rows_with_hours(*span).values("person"))
        if "over" not in self.request.GET:
            return people
        found = overtime_by_person(*span, persons=list(people.values_list("pk", flat=True)))
        return people.filter(
            pk__in=[pk for pk, entries in found.items() if any(each.excess for each in entries)]
        )

    def get_table(self, rows: Any) -> OvertimeTable:
        return OvertimeTable(rows, company=self.company, month=self.month)


class SheetForm(SheetScope, FormPage):
    roles: tuple[Role, ...] = KEEPERS

    def get_crumbs(self) -> list[Crumb]:
        return self.crumbs_to_grid()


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

    def submit(self, form: FillForm) -> str:
        count = fill_from_schedule(
            actor=self.actor,
            company=self.company,
            month=self.month,
            department=self.department,
            through=form.cleaned_data["through"],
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
        return ", ".join(map(str, self.waiting()))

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
    roles = (Role.HR_CLERK,)
    title = submit_label = _("Send back to the timekeeper")
    form_class = ReasonForm
    done_message = _("Sent back. The timekeeper can change the timesheet again.")

    def submit(self, form: ReasonForm) -> str:
        return_timesheet(
            actor=self.actor, department=self.record, month=self.month, reason=form.cleaned_data["reason"]
        )
        return self.url("grid")


class UploadPunches(SheetForm):
    title = _("Upload a punch log")
    intro = _("The log only proposes marks. You check them in the grid before they count.")
    form_class = PunchLogForm
    submit_label = _("Read the log")
    done_message = ""

    def submit(self, form: PunchLogForm) -> str:
        upload = form.cleaned_data["file"]
        punches.load_punch_log(
            actor=self.actor,
            company=self.company,
            month=self.month,
            departments=self.department_ids,
            filename=upload.name,
            content=upload.read(MOST_BYTES + 1),
        )
        return self.url("grid")


class ConfirmPunches(SheetForm):
    title = submit_label = _("Confirm the proposed marks")
    intro = _(
        "The proposed marks and night shift hours go into the empty cells. Days with a question mark stay empty."
    )
    form_class = ConfirmPunchesForm
    done_message = ""

    def submit(self, form: ConfirmPunchesForm) -> str:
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


class PrintedPdf(SheetScope, Download):
    roles = READERS
    audited = True

    def get_file(self) -> tuple[str, bytes]:
        if people_in(self.company, self.month, self.department_ids).count() > printing.MOST_PRINTED_AT_ONCE:
            raise Refusal(
                N_("This timesheet is long. Print it from the grid's menu, which shows the progress.")
            )
        return printing.timesheet_pdf(self.company, self.month, self.department_ids)


class PrintedWorkbook(SheetScope, Download):
    roles = READERS
    audited = True

    def get_file(self) -> tuple[str, bytes]:
        return printing.timesheet_workbook(self.company, self.month, self.department_ids, self.scope_name)


class PrintJob(SheetForm):
    roles = READERS
    title = submit_label = _("Print as PDF")
    intro = _("This timesheet is long, so the file is made in the background.")
    done_message = ""

    def admitted_roles(self) -> list[str]:
        return list(self.roles)  # An auditor may print too: it changes no record.

    def submit(self, form: Any) -> Job:
        title = str(month_crumb(self.month)[0])
        arguments: dict[str, Any] = {"month": str(self.month), "departments": self.department_ids}
        return jobs.start_job(
            actor=self.actor, company=self.company, kind="timesheets.print", title=title, **arguments
        )
