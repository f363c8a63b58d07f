"""A person's contracts, dependants and events."""

from typing import Any

from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import CLERK
from common.forms import ReasonForm
from common.views import Action, DeletePage, EditPage, Endpoint, FormPage, Record
from common.views.base import Crumb, M
from people.forms import ContractForm, DependantForm, EventForm
from people.models import Contract, Dependant, Person, PersonEvent
from people.services import events, persons
from people.views.base import link, person_crumbs


class ForPerson(Record[Person], EditPage):
    """Adds something to the person in the URL."""

    roles = CLERK
    queryset = Person.objects.select_related("company")

    def get_crumbs(self) -> list[Crumb]:
        return person_crumbs(self.record)


class PartOfPerson(Record[M]):
    roles = CLERK
    company_path = "person__company"

    @property
    def person(self) -> Person:
        return getattr(self.record, "person")  # noqa: B009

    def get_crumbs(self) -> list[Crumb]:
        return person_crumbs(self.person)


class SavesContract(Endpoint):
    form_class: Any = ContractForm

    def get_actions(self) -> list[Action]:
        return [Action(_("Departments and titles"), link("organisation"), "building")]

    def submit(self, form: ContractForm) -> Model:
        return persons.save_contract(actor=self.actor, contract=form.instance).person


class AddContract(SavesContract, ForPerson):
    title = _("New contract, raise or transfer")
    intro = _(
        "The contract in force ends the day before this one starts. "
        "A date in the past corrects the pay of those months in the next run."
    )

    def get_instance(self) -> Contract:
        """The latest terms are offered, so that a raise needs only its date and its salary."""
        latest = self.record.contracts.last()
        if latest is None:
            return Contract(person=self.record, schedule=self.company.schedules.first())
        # A raise inside a fixed term must not make the contract endless.
        running = latest.end is not None and latest.end >= clock.today()
        fresh = {"id", "person", "start", "number"} | (set() if running else {"end"})
        terms = {
            each.attname: each.value_from_object(latest)
            for each in latest._meta.fields
            if each.name not in fresh
        }
        return Contract(person=self.record, **terms)


class EditContract(SavesContract, PartOfPerson[Contract], EditPage):
    queryset = Contract.objects.select_related("person__company")
    title = _("Correct the contract")
    intro = _(
        "This changes the whole period, the past included. For a raise or a transfer, add a new contract instead."
    )


class DeleteContract(PartOfPerson[Contract], DeletePage[Contract]):
    queryset = Contract.objects.select_related("person__company")
    intro = _(
        "Only for a record entered by mistake. Afterwards, check the end date of the contract before it."
    )

    def delete_record(self) -> None:
        persons.delete_pay_record(actor=self.actor, record=self.record)


class SavesDependant(Endpoint):
    form_class: Any = DependantForm
    title: Any = _("Dependant")

    def submit(self, form: DependantForm) -> Model:
        return persons.save_dependant(actor=self.actor, dependant=form.instance).person


class AddDependant(SavesDependant, ForPerson):
    def get_instance(self) -> Dependant:
        return Dependant(person=self.record)


class EditDependant(SavesDependant, PartOfPerson[Dependant], EditPage):
    queryset = Dependant.objects.select_related("person__company")


class DeleteDependant(PartOfPerson[Dependant], DeletePage[Dependant]):
    queryset = Dependant.objects.select_related("person__company")
    intro = _("Only for a record entered by mistake. When a deduction stops, enter its last month instead.")

    def delete_record(self) -> None:
        persons.delete_pay_record(actor=self.actor, record=self.record)


class AddEvent(ForPerson):
    title = _("Record a departure or discipline")
    intro = _(
        "A departure ends the contract and the appointments on that day. Final pay and any ESOP holding follow from it."
    )
    form_class = EventForm

    def get_instance(self) -> PersonEvent:
        return PersonEvent(person=self.record)

    def submit(self, form: EventForm) -> Model:
        return events.record_event(actor=self.actor, event=form.instance).person


class EditEvent(PartOfPerson[PersonEvent], EditPage):
    queryset = PersonEvent.objects.select_related("person__company")
    title = _("Correct the event")
    form_class = EventForm

    def get_instance(self) -> PersonEvent:
        return PersonEvent(
            person=self.person, **{name: getattr(self.record, name) for name in EventForm.Meta.fields}
        )

    def submit(self, form: EventForm) -> Model:
        return events.restate_event(
            actor=self.actor, old=self.record, new=form.instance, reason=str(self.title)
        ).person


class WithdrawEvent(PartOfPerson[PersonEvent], FormPage):
    queryset = PersonEvent.objects.select_related("person__company")
    title = _("Withdraw the event")
    form_class = ReasonForm
    submit_label = _("Withdraw the event")
    dangerous = True

    def get_intro(self) -> str:
        return str(self.record)

    def submit(self, form: ReasonForm) -> Model:
        events.withdraw_event(actor=self.actor, event=self.record, reason=form.cleaned_data["reason"])
        return self.person
