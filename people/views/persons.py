from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import registry
from common.access import OFFICE, PAY_READERS, Role
from common.models import field_labels
from common.views import Action, DeletePage, DetailPage, EditPage, ListPage, Record
from common.views.base import Crumb
from people import selectors
from people.access import refuse_own_pay
from people.forms import PersonFilter, PersonForm
from people.models import Person
from people.services.persons import save_person
from people.tables import PersonTable

CLERK = (Role.HR_CLERK,)
PUBLIC_FACTS = ("code", "email", "phone", "group_service_from")
PRIVATE_FACTS = (
    "birth_date",
    "id_number",
    "tax_code",
    "insurance_number",
    "address",
    "bank_account",
    "bank_name",
    "custody_account",
    "clock_number",
)
FLAGS = ("union_member", "foreigner", "related_to_insider")


def person_crumbs(person: Person | None = None) -> list[Crumb]:
    crumbs: list[Crumb] = [(_("Persons"), reverse("people:persons"))]
    return [*crumbs, (person.full_name, person.get_absolute_url())] if person else crumbs


class PersonList(ListPage):
    roles = OFFICE
    title = _("Persons")
    table_class = PersonTable
    filterset_class = PersonFilter
    search_fields = ("search_text",)
    empty_text = _(
        "Nobody is here yet. The HR clerk imports the staff list from Excel, or adds people one by one."
    )

    def get_rows(self) -> QuerySet[Person]:
        return selectors.directory(self.company)

    def get_actions(self) -> list[Action]:
        if not self.viewer.has(*CLERK):
            return []
        return [
            Action(_("Import staff"), reverse("sheets:upload", args=["staff"]), "upload", primary=True),
            Action(_("Add a person"), reverse("people:add_person"), "user-plus"),
        ]


class PersonPage(DetailPage[Person]):
    roles = (*OFFICE, Role.EMPLOYEE)
    queryset = Person.objects.select_related("company", "user")
    owner_path = "pk"
    template_name = "people/person.html"

    @property
    def sees_private(self) -> bool:
        return self.viewer.has(*PAY_READERS) or self.record.pk in self.viewer.person_ids

    def get_title(self) -> str:
        return self.record.full_name

    def get_crumbs(self) -> list[Crumb]:
        return person_crumbs()

    def get_actions(self) -> list[Action]:
        pk = self.record.pk
        return [
            Action(_("Edit the details"), reverse("people:edit_person", args=[pk]), "pencil"),
            Action(_("Give a sign-in code"), reverse("accounts:invite_person", args=[pk]), "key", minor=True),
            Action(_("Delete"), reverse("people:delete_person", args=[pk]), "trash", minor=True),
        ]

    def get_facts(self) -> list[tuple[Any, Any]]:
        person, labels = self.record, field_labels(Person)
        names = PUBLIC_FACTS + (PRIVATE_FACTS if self.sees_private else ())
        return [
            *((labels[name], getattr(person, name)) for name in names),
            (labels["user"], person.user and person.user.username),
            (_("Note"), "; ".join(labels[name] for name in FLAGS if getattr(person, name))),
        ]

    def get_context(self) -> dict[str, Any]:
        person = self.record
        panels = [provider(self.viewer, person) for provider in registry.person_panels]
        return {
            "contracts": person.contracts.select_related("department", "title", "schedule").reverse(),
            "appointments": person.appointments.select_related("company", "title").reverse(),
            "dependants": person.dependants.all(),
            "events": person.events.reverse(),
            "panels": sorted(filter(None, panels), key=lambda panel: panel.order),
        }


class AddPerson(EditPage):
    roles = CLERK
    title = _("Add a person")
    form_class = PersonForm
    submit_label = _("Save and enter the contract")

    def get_crumbs(self) -> list[Crumb]:
        return person_crumbs()

    def get_instance(self) -> Person:
        return Person(company=self.company)

    def submit(self, form: PersonForm) -> str:
        return reverse("people:add_contract", args=[save_person(actor=self.actor, person=form.instance).pk])


class EditPerson(Record[Person], EditPage):
    roles = CLERK
    queryset = Person.objects.all()
    title = _("Edit the details")
    form_class = PersonForm

    def get_crumbs(self) -> list[Crumb]:
        return person_crumbs(self.record)

    def submit(self, form: PersonForm) -> Person:
        return save_person(actor=self.actor, person=form.instance)


class DeletePerson(DeletePage[Person]):
    roles = CLERK
    queryset = Person.objects.all()
    intro = _("Only for a record entered by mistake. For someone who has left, record the departure instead.")

    def delete_record(self) -> None:
        refuse_own_pay(self.actor, self.record)
        super().delete_record()

    def get_crumbs(self) -> list[Crumb]:
        return person_crumbs()
