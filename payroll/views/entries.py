"""Earnings and deductions: one tab for each kind of entry."""

from typing import Any

from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.access import PAY_READERS, Role
from common.rules import display
from common.rules.dates import Month
from common.views import Action, DeletePage, EditPage, ListPage, Record
from common.views.base import Crumb
from common.wording import phrase
from payroll import tables
from payroll.computing.one_offs import final_pay_lines
from payroll.computing.records import contract_terms
from payroll.forms import entries as forms
from payroll.models import (
    ExtraDuty,
    InsuranceAgreement,
    ItemGrant,
    LeavingTerms,
    OneOff,
    PayItem,
    StoppageAgreement,
)
from payroll.selectors import leavers
from payroll.selectors.lines import paid_through
from payroll.selectors.runs import line_name, next_month
from payroll.services import entries as services
from people.models import Contract
from people.selectors import calendars

TITLE = _("Earnings and deductions")
TABS = {
    "one_offs": _("One-off entries"),
    "grants": _("Recurring entries"),
    "duties": _("Extra duties"),
    "stoppages": _("Stoppages"),
    "agreements": _("Insurance in unpaid months"),
    "leavers": _("Final pay"),
    "items": _("Pay items"),
}


class EntryList(ListPage):
    roles = PAY_READERS
    template_name = "payroll/tabbed_list.html"
    title = TITLE
    search_fields: tuple[str, ...] = ("person__search_text",)
    model: Any
    related: tuple[str, ...] = ("person",)
    add: tuple[StrOrPromise, str]

    def get_rows(self) -> QuerySet:
        return self.model.objects.filter(company=self.company).select_related(*self.related)

    def get_table(self, rows: Any) -> tables.Table:
        return self.table_class(rows, exclude=() if self.viewer.has(Role.HR_CLERK) else ("links",))

    def get_actions(self) -> list[Action]:
        return [Action(self.add[0], reverse(f"payroll:{self.add[1]}"), "plus", primary=True)]

    def get_context(self) -> dict[str, Any]:
        return {"tabs": [(label, reverse(f"payroll:{name}")) for name, label in TABS.items()]}


class OneOffList(EntryList):
    model, table_class, related = OneOff, tables.OneOffTable, ("person", "item", "document")
    add = _("Add a one-off entry"), "add_one_off"
    empty_text = _("Bonuses, compensation and agreed deductions for one month's run go here.")

    def get_rows(self) -> QuerySet:
        return super().get_rows().defer("document__text", "document__search_text")

    def get_actions(self) -> list[Action]:
        return [
            *super().get_actions(),
            Action(_("Import from a file"), reverse("sheets:upload", args=["one-offs"]), "upload"),
        ]


class GrantList(EntryList):
    model, table_class, related = ItemGrant, tables.GrantTable, ("person", "item", "department")
    add = _("Add a recurring entry"), "add_grant"
    empty_text = _("Give a pay item, such as a phone allowance, to a person, a department or everyone.")


class DutyList(EntryList):
    model, table_class = ExtraDuty, tables.DutyTable
    add = _("Add an extra duty"), "add_duty"
    empty_text = _("An extra duty pays 0,1 to 0,5 of the regional minimum wage, by a decision.")


class StoppageList(EntryList):
    model, table_class, related = StoppageAgreement, tables.StoppageTable, ("person", "department")
    add = _("Add agreed pay for a stoppage"), "add_stoppage"
    empty_text = _(
        "For days marked as a stoppage from an outside cause. With no agreement they are paid in full."
    )


class AgreementList(EntryList):
    model, table_class = InsuranceAgreement, tables.AgreementTable
    add = _("Add an agreement"), "add_agreement"
    empty_text = _(
        "A month with 14 or more unpaid days is uninsured, unless both sides agree to pay all the same."
    )


class ItemList(EntryList):
    model, table_class, related, search_fields = PayItem, tables.ItemTable, ("company",), ()
    add = _("Add a pay item"), "add_item"


class LeaverList(EntryList):
    table_class = tables.LeaverTable
    empty_text = _("Nobody is leaving. Record a departure on the person's page, and it appears here.")

    def get_rows(self) -> QuerySet:
        return leavers.last_contracts(self.company)

    def get_table(self, rows: Any) -> tables.Table:
        return self.table_class(rows)

    def get_actions(self) -> list[Action]:
        return []


class InTab:
    roles: Any = (Role.HR_CLERK,)
    tab: str

    def get_crumbs(self) -> list[Crumb]:
        return [(TITLE, reverse("payroll:one_offs")), (TABS[self.tab], reverse(f"payroll:{self.tab}"))]


class AddEntry(InTab, EditPage):
    """A dated entry. Its subclasses with `Record` change one."""

    form_class: Any

    def get_title(self) -> StrOrPromise:
        return self.form_class._meta.model._meta.verbose_name

    def get_intro(self) -> StrOrPromise:
        paid = paid_through(self.company)
        template = _(
            "Pay is approved up to {day:date}. If you change days before that, the next run posts the difference."
        )
        return "\n".join(filter(None, [str(self.intro), phrase(template, day=paid) if paid else ""]))

    def get_instance(self) -> Model:
        return getattr(self, "record", None) or self.new()

    def new(self) -> Model:
        return self.form_class._meta.model(company=self.company, start=next_month(self.company).first_day)

    def save(self, instance: Any) -> None:
        services.save_entry(actor=self.actor, entry=instance)

    def submit(self, form: Any) -> str:
        self.save(form.instance)
        return self.get_crumbs()[-1][1]


class DeleteEntry(InTab, DeletePage):
    intro = _(
        "If it has been paid, the next run takes it back. To stop it from now on, give it an end date instead."
    )

    def delete_record(self) -> None:
        services.delete_entry(actor=self.actor, entry=self.record)


FOR_WHOM = _("Choose a person or a department, or neither for everyone.")


class AddGrant(AddEntry):
    tab, form_class, intro = "grants", forms.GrantForm, FOR_WHOM


class AddDuty(AddEntry):
    tab, form_class = "duties", forms.DutyForm


class AddStoppage(AddEntry):
    tab, form_class, intro = "stoppages", forms.StoppageForm, FOR_WHOM


class AddAgreement(AddEntry):
    tab, form_class = "agreements", forms.AgreementForm


class AddOneOff(AddEntry):
    tab, form_class = "one_offs", forms.OneOffForm

    def get_intro(self) -> StrOrPromise:
        return _("If the month's draft is already made, compute it again afterwards.")

    def new(self) -> Model:
        return OneOff(company=self.company, month=next_month(self.company).first_day)

    def save(self, instance: OneOff) -> None:
        services.save_one_off(actor=self.actor, entry=instance)


class AddItem(AddEntry):
    tab, form_class = "items", forms.ItemForm

    def get_intro(self) -> StrOrPromise:
        return _("Define it here, then give it to people under the one-off or recurring entries.")

    def new(self) -> Model:
        return PayItem(company=self.company)

    def save(self, instance: PayItem) -> None:
        services.save_item(actor=self.actor, item=instance)


class EditGrant(Record[ItemGrant], AddGrant):
    queryset = ItemGrant.objects.all()


class EditDuty(Record[ExtraDuty], AddDuty):
    queryset = ExtraDuty.objects.all()


class EditStoppage(Record[StoppageAgreement], AddStoppage):
    queryset = StoppageAgreement.objects.all()


class EditAgreement(Record[InsuranceAgreement], AddAgreement):
    queryset = InsuranceAgreement.objects.all()


class EditOneOff(Record[OneOff], AddOneOff):
    queryset = OneOff.objects.all()


class EditItem(Record[PayItem], AddItem):
    queryset = PayItem.objects.all()


class DeleteGrant(DeleteEntry):
    tab, queryset = "grants", ItemGrant.objects.all()


class DeleteDuty(DeleteEntry):
    tab, queryset = "duties", ExtraDuty.objects.all()


class DeleteStoppage(DeleteEntry):
    tab, queryset = "stoppages", StoppageAgreement.objects.all()


class DeleteAgreement(DeleteEntry):
    tab, queryset = "agreements", InsuranceAgreement.objects.all()


class DeleteItem(InTab, DeletePage[PayItem]):
    tab, queryset = "items", PayItem.objects.all()


class DeleteOneOff(InTab, DeletePage[OneOff]):
    tab, queryset = "one_offs", OneOff.objects.all()

    def delete_record(self) -> None:
        services.delete_one_off(actor=self.actor, entry=self.record)


class FinalPay(InTab, Record[Contract], EditPage):
    """The record is the contract that ends."""

    roles = PAY_READERS
    tab = "leavers"
    queryset = Contract.objects.exclude(end=None).select_related("person__company")
    company_path = "person__company"
    template_name = "payroll/final_pay.html"
    form_class = forms.FinalPayForm
    submit_label = _("Confirm the final pay")
    done_message = _("Confirmed. The next run that is computed will pay it.")

    def admitted_roles(self) -> list[str]:
        return super().admitted_roles() if self.request.method in ("GET", "HEAD") else [Role.HR_CLERK]

    def get_title(self) -> StrOrPromise:
        return phrase(_("Final pay of {person}"), person=self.record.person)

    def stored(self) -> LeavingTerms | None:
        assert self.record.end
        return LeavingTerms.objects.filter(person=self.record.person, last_day=self.record.end).first()

    def get_instance(self) -> LeavingTerms:
        assert self.record.end
        self.proposal = leavers.propose(self.record.person, self.record.end)
        return self.stored() or self.proposal.terms

    def get_context(self) -> dict[str, Any]:
        person, stored, event = self.record.person, self.stored(), self.proposal.event
        assert self.record.end
        terms = stored or leavers.propose(person, self.record.end).terms
        schedules = calendars(self.company)
        lines = final_pay_lines(schedules, terms, contract_terms(person.contracts)[person.pk])
        due = leavers.due_day(schedules.office, self.record.end)
        return {
            "facts": [
                (_("Last day of employment"), display.day(self.record.end)),
                (_("Reason"), event.get_kind_display() if event else _("Contract expired")),
                (_("Final pay is due by"), display.day(due)),
                (
                    _("In the run of month"),
                    _("Already in an approved run")
                    if stored and leavers.is_posted(stored)
                    else display.month(max(next_month(self.company), Month.of(self.record.end))),
                ),
            ],
            "lines": [(line_name(line), line) for line in lines],
            "confirmed": bool(stored),
            "editable": self.viewer.has(Role.HR_CLERK) and not (stored and leavers.is_posted(stored)),
        }

    def submit(self, form: Any) -> str:
        services.confirm_final_pay(actor=self.actor, terms=form.instance)
        return reverse("payroll:final_pay", args=[self.record.pk])
