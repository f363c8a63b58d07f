"""Leave records and balances, for the office."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import Role
from common.forms import ReasonForm
from common.rules import display
from common.views import Action, DetailPage, FormPage, ListPage, Page, Record
from common.views.base import Crumb
from common.wording import phrase
from people.models import Person
from timesheets.access import KEEPERS, LEAVE_APPROVERS, READERS, visible_people
from timesheets.forms import CancelLeaveForm, CarryOverForm, LeaveForm, LeaveOpeningForm
from timesheets.models import LeaveOpening, LeaveRecord
from timesheets.selectors import marks_by_person
from timesheets.selectors.leave import balance_of, records_of
from timesheets.selectors.sheet import people_in_year
from timesheets.services import leave as services
from timesheets.tables import BalanceTable, LeaveFilter, LeaveTable

Status = LeaveRecord.Status


def records_crumb() -> Crumb:
    return _("Leave records"), reverse("timesheets:leave")


def balance_context(person: Person, year: int) -> dict[str, Any]:
    """For `timesheets/balance_cards.html`."""
    first, last = date(year, 1, 1), date(year, 12, 31)
    marks = marks_by_person(person.company, first, last, persons=[person.pk]).get(person.pk, {})
    return {
        "year": year,
        "balance": balance_of(person, year),
        "leave_days": sorted((day, mark.symbol) for day, mark in marks.items() if mark.annual_leave),
        "records": records_of(person.pk).filter(end__gte=first)[:50],
    }


class LeaveList(ListPage):
    roles = READERS
    title = _("Leave records")
    table_class = LeaveTable
    filterset_class = LeaveFilter
    search_fields = ("person__search_text",)
    empty_text = _("No leave is recorded yet. Approved leave goes onto the timesheet by itself.")

    def get_actions(self) -> list[Action]:
        return [
            Action(_("Leave balances"), reverse("timesheets:balances", args=[clock.today().year]), "scale"),
            Action(_("Record leave"), reverse("timesheets:add_leave"), "plus", primary=True),
        ]

    def get_rows(self) -> QuerySet[LeaveRecord]:
        people = visible_people(self.viewer, self.roles).filter(company=self.company)
        records = LeaveRecord.objects.filter(person__in=people)
        return records.select_related("person", "symbol").prefetch_related("cancellations")


class AddLeave(FormPage):
    roles = KEEPERS
    title = _("Record leave")
    intro = _(
        "Another HR clerk or a pay approver decides it. Approved leave goes onto the timesheet by itself."
    )
    form_class = LeaveForm
    submit_label = _("Send for a decision")
    done_message = _("The leave is waiting for a decision.")

    def get_crumbs(self) -> list[Crumb]:
        return [records_crumb()]

    def get_form_kwargs(self) -> dict[str, Any]:
        people = visible_people(self.viewer, self.roles).filter(company=self.company)
        return {
            "company": self.company,
            "people": people,
            "initial": {"person": self.request.GET.get("person")},
        }

    def submit(self, form: LeaveForm) -> LeaveRecord:
        return services.request_leave(actor=self.actor, **form.cleaned_data)


class OneLeave(Record[LeaveRecord]):
    queryset = LeaveRecord.objects.select_related("person__company", "symbol", "requested_by", "decided_by")
    company_path = "person__company"
    owner_path = "person"

    def get_queryset(self) -> QuerySet[LeaveRecord]:
        return self.queryset.filter(person__in=visible_people(self.viewer, self.admitted_roles()))


class LeavePage(OneLeave, DetailPage[LeaveRecord]):
    roles = (*READERS, Role.EMPLOYEE)
    template_name = "timesheets/leave_record.html"

    def get_title(self) -> str:
        return f"{self.record.symbol.name}: {self.record.person.full_name}"

    def get_crumbs(self) -> list[Crumb]:
        return [
            records_crumb() if self.viewer.has(*READERS) else (_("My leave"), reverse("timesheets:my_leave"))
        ]

    def get_facts(self) -> list[tuple[Any, Any]]:
        leave = self.record
        return [
            (_("First day off"), display.day(leave.start)),
            (_("Last day off"), display.day(leave.end)),
            (_("Days off"), display.number(leave.days)),
            (_("Timesheet symbol"), leave.symbol.text),
            (_("Note"), leave.note),
            (_("Requested by"), leave.requested_by),
            (_("Decided by"), leave.decided_by),
            (_("Decided on"), leave.decided_on and display.day(leave.decided_on)),
            (_("Reason"), leave.answer),
        ]

    def get_actions(self) -> list[Action]:
        leave = self.record
        steps = []
        if leave.status == Status.WAITING and self.actor.pk in (leave.requested_by_id, leave.person.user_id):
            steps = [(_("Withdraw the request"), "withdraw", "x")]
        elif leave.status == Status.WAITING:
            steps = [(_("Refuse the leave"), "refuse", "x"), (_("Approve the leave"), "approve", "check")]
        elif (
            leave.status == Status.APPROVED
            and leave.last_day >= leave.start
            and leave.person.user != self.actor
        ):
            steps = [(_("Cancel or shorten"), "cancel", "arrow-back-up")]
        return [
            Action(
                label, reverse(f"timesheets:{name}_leave", args=[leave.pk]), icon, primary=name == "approve"
            )
            for label, name, icon in steps
        ]

    def get_context(self) -> dict[str, Any]:
        leave = self.record
        balance = balance_of(leave.person, leave.start.year) if leave.symbol.mark.annual_leave else None
        short = leave.status == Status.WAITING and balance is not None and leave.days > balance.remaining
        return {"balance": balance, "short": short}


class LeaveStep(OneLeave, FormPage):
    roles: tuple[Role, ...] = LEAVE_APPROVERS

    def get_subtitle(self) -> str:
        return str(self.record)

    def get_crumbs(self) -> list[Crumb]:
        return [records_crumb(), (self.record.person.full_name, self.record.get_absolute_url())]


class ApproveLeave(LeaveStep):
    title = submit_label = _("Approve the leave")
    intro = _("Each working day of the leave gets its symbol on the timesheet, in place of any mark there.")
    done_message = _("Approved and marked on the timesheet.")

    def submit(self, form: Any) -> LeaveRecord:
        return services.approve_leave(actor=self.actor, leave=self.record)


class RefuseLeave(LeaveStep):
    title = submit_label = _("Refuse the leave")
    form_class = ReasonForm
    dangerous = True

    def submit(self, form: ReasonForm) -> LeaveRecord:
        services.refuse_leave(actor=self.actor, leave=self.record, **form.cleaned_data)
        return self.record


class WithdrawLeave(LeaveStep):
    roles = (*KEEPERS, Role.EMPLOYEE)
    title = submit_label = _("Withdraw the request")
    intro = _("A withdrawn request is kept, but nobody decides it.")

    def submit(self, form: Any) -> LeaveRecord:
        services.withdraw_leave(actor=self.actor, leave=self.record)
        return self.record


class CancelLeave(LeaveStep):
    title = submit_label = _("Cancel or shorten")
    intro = _("The freed days become empty on the timesheet, and must be marked again.")
    form_class = CancelLeaveForm
    dangerous = True

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"first_day": self.record.start}}

    def submit(self, form: CancelLeaveForm) -> LeaveRecord:
        services.cancel_leave(actor=self.actor, leave=self.record, **form.cleaned_data)
        return self.record


class InYear(Page):
    @property
    def year(self) -> int:
        if not 1901 <= self.kwargs["year"] <= 2198:
            raise Http404
        return self.kwargs["year"]

    def balances_crumb(self) -> Crumb:
        title = phrase(_("Leave balances for {year}"), year=self.year)
        return title, reverse("timesheets:balances", args=[self.year])

    def get_crumbs(self) -> list[Crumb]:
        return [records_crumb(), self.balances_crumb()]


class BalanceList(InYear, ListPage):
    roles = READERS
    search_fields = ("search_text",)
    empty_text = _("Nobody here has a contract in this year.")

    def get_title(self) -> str:
        return str(self.balances_crumb()[0])

    def get_crumbs(self) -> list[Crumb]:
        return [records_crumb()]

    def get_actions(self) -> list[Action]:
        upload = reverse("sheets:upload", args=["leave-balances"]) + f"?year={self.year}"
        return [
            Action(f"‹ {self.year - 1}", reverse("timesheets:balances", args=[self.year - 1])),
            Action(f"{self.year + 1} ›", reverse("timesheets:balances", args=[self.year + 1])),
            Action(
                _("Carry over from last year"),
                reverse("timesheets:carry_over", args=[self.year]),
                "arrow-right",
            ),
            Action(_("Import opening balances"), upload, "upload"),
        ]

    def get_rows(self) -> QuerySet[Person]:
        return people_in_year(self.company, self.year).filter(pk__in=visible_people(self.viewer, self.roles))

    def get_table(self, rows: Any) -> BalanceTable:
        return BalanceTable(rows, company=self.company, year=self.year)


class CarryOver(InYear, FormPage):
    roles = LEAVE_APPROVERS
    title = submit_label = _("Carry over from last year")
    intro = _(
        "What each person had left last year opens this year's balance. Opening balances already entered stay."
    )
    form_class = CarryOverForm
    done_message = ""

    def submit(self, form: CarryOverForm) -> str:
        count = services.carry_leave_over(
            actor=self.actor, company=self.company, year=self.year, **form.cleaned_data
        )
        messages.success(self.request, phrase(_("Opening balances added: {count}."), count=count))
        return self.balances_crumb()[1]


class OnePerson(Record[Person], InYear):
    queryset = Person.objects.all()

    def get_queryset(self) -> QuerySet[Person]:
        return visible_people(self.viewer, self.admitted_roles()).select_related("company")


class BalancePage(OnePerson):
    roles = READERS
    template_name = "timesheets/balance.html"

    def get_title(self) -> str:
        return phrase(_("Leave in {year}: {person}"), year=self.year, person=self.record)

    def get_actions(self) -> list[Action]:
        add = reverse("timesheets:add_leave", query={"person": self.record.code})
        return [
            Action(
                _("Opening leave balance"),
                reverse("timesheets:opening", args=[self.year, self.record.pk]),
                "pencil",
            ),
            Action(_("Record leave"), add, "plus", primary=True),
        ]

    def get_context(self) -> dict[str, Any]:
        return balance_context(self.record, self.year)


class EditOpening(OnePerson, FormPage):
    roles = LEAVE_APPROVERS
    title = _("Opening leave balance")
    form_class = LeaveOpeningForm

    def get_crumbs(self) -> list[Crumb]:
        return [
            *super().get_crumbs(),
            (str(self.record), reverse("timesheets:balance", args=[self.year, self.record.pk])),
        ]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": LeaveOpening.objects.filter(person=self.record, year=self.year).first()}

    def submit(self, form: LeaveOpeningForm) -> str:
        services.set_leave_opening(actor=self.actor, person=self.record, year=self.year, **form.cleaned_data)
        return self.get_crumbs()[-1][1]
