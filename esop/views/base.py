"""Each kind of record, with the way to its company and the crumbs above its pages."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.access import Role
from common.views import Page, Record
from common.views.base import Crumb, links_of
from esop.models import Entry, Programme, Roster, Round

# The accountant follows the money, and has no need of anyone's marks.
LIST_READERS = (Role.SECRETARY, Role.HR_CLERK, Role.AUDITOR)
READERS = (*LIST_READERS, Role.ACCOUNTANT)
link = links_of("esop")


def crumbs_to(*records: Programme | Roster | Entry) -> list[Crumb]:
    return [
        (_("ESOP programmes"), reverse("esop:programmes")),
        *((str(each), each.get_absolute_url()) for each in records),
    ]


class OfProgramme(Record[Programme], Page):
    queryset = Programme.objects.select_related("company")

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.record)


class OfRound(Record[Round], Page):
    queryset = Round.objects.select_related("programme__company")
    company_path = "programme__company"

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.record.programme)


class OfRoster(Record[Roster], Page):
    queryset = Roster.objects.select_related("round__programme__company")
    company_path = "round__programme__company"

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.record.round.programme, self.record)


class OfEntry(Record[Entry], Page):
    queryset = Entry.objects.select_related("roster__round__programme__company", "person")
    company_path = "roster__round__programme__company"

    def get_subtitle(self) -> str:
        return str(self.record.person)

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.record.roster.round.programme, self.record.roster)
