from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import registry
from common.access import OFFICE
from common.views import DetailPage, ListPage
from common.views.base import Crumb
from people.models import Person
from people.tables import PersonTable


class PersonList(ListPage):
    roles = OFFICE
    title = _("Persons")
    table_class = PersonTable
    search_fields = ("search_text",)

    def get_rows(self) -> QuerySet[Person]:
        return Person.objects.filter(company=self.company)


class PersonPage(DetailPage[Person]):
    roles = OFFICE
    queryset = Person.objects.all()
    template_name = "people/person.html"

    def get_crumbs(self) -> list[Crumb]:
        return [(_("Persons"), reverse("people:persons"))]

    def get_facts(self) -> list[tuple[Any, Any]]:
        return [(_("Staff code"), self.record.code)]

    def get_context(self) -> dict[str, Any]:
        panels = [provider(self.viewer, self.record) for provider in registry.person_panels]
        return {"panels": sorted(filter(None, panels), key=lambda panel: panel.order)}
