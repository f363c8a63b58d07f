"""Who reads the ledger, the crumbs above its pages, and the records that several modules show."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_tables2 import Table

from common.access import EMPLOYEE, Role
from common.views import ListPage
from common.views.base import Crumb, Record, links_of
from esop.models import Programme
from holdings.models import Case, Holding
from holdings.selectors.releases import Tranche
from holdings.selectors.statements import holdings_in_full

READERS = (Role.SECRETARY, Role.HR_CLERK, Role.ACCOUNTANT, Role.AUDITOR)
ANYONE_CONCERNED = (*READERS, *EMPLOYEE)
link = links_of("holdings")


def ledger_crumbs(programme: Programme | None = None) -> list[Crumb]:
    top: list[Crumb] = [(_("Share ledger"), link("overview"))]
    return [*top, (programme.name, link("register", programme))] if programme else top


def case_crumbs(case: Case | None = None) -> list[Crumb]:
    top: list[Crumb] = [(_("Leaver cases"), link("cases"))]
    return [*top, (str(case), case.get_absolute_url())] if case else top


def my_crumbs() -> list[Crumb]:
    return [(_("My ESOP shares"), link("mine"))]


def import_url(programme: Programme) -> str:
    return reverse("sheets:upload", args=["holdings"]) + f"?programme={programme.pk}"


def tranche_url(name: str, tranche: Tranche) -> str:
    return link(name, tranche.programme) + f"?months={tranche.lock}"


class OfProgramme(Record[Programme]):
    queryset = Programme.objects.filter(status=Programme.Status.CLOSED)


class OfHolding(Record[Holding]):
    queryset = holdings_in_full()
    company_path = "programme__company"
    owner_path = "person"

    @property
    def in_office(self) -> bool:
        """A role in the holder's own company gives no view of the parent's ledger."""
        return self.record.programme.company_id in self.viewer.company_ids(*READERS)

    def holding_crumbs(self) -> list[Crumb]:
        if not self.in_office:
            return my_crumbs()
        return [
            *ledger_crumbs(self.record.programme),
            (self.record.person.full_name, self.record.get_absolute_url()),
        ]


class HoldingsPage(ListPage):
    """Lists holdings by name, and reads the ledger only for those that it shows or exports."""

    def figures_of(self, holding_ids: list[int]) -> Mapping[Any, Any]:
        """By holding id. The table finds each under `figures`."""
        raise NotImplementedError

    def work_out(self, table: Table) -> Table:
        holdings = [row.record for row in table.paginated_rows]
        found = self.figures_of([each.pk for each in holdings])
        for each in holdings:
            each.figures = found[each.pk]
        return table

    def respond(self, *, status: int = 200, **extra: Any) -> HttpResponse:
        self.work_out(extra["table"])
        return super().respond(status=status, **extra)

    def export(self, table: Table) -> HttpResponseBase:
        return super().export(self.work_out(table))


def by_name(holdings: QuerySet[Holding]) -> QuerySet[Holding]:
    return holdings.select_related("person").order_by("person__sort_key", "pk")
