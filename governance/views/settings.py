"""Number series, the board's terms, and the charter's voting rules."""

from typing import Any

from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import SECRETARY
from common.views import Action, DeletePage, EditPage, Page, Record
from common.views.base import Crumb
from governance.forms.documents import SeriesForm
from governance.forms.meetings import TermForm, VotingRulesForm
from governance.models import BoardTerm, Document, Series, VotingRules
from governance.rules.numbering import check_pattern
from governance.selectors.meetings import board_members, voting_rules
from governance.views.base import SECRETARIAT, link, meeting_crumbs, register_crumb
from people.models.organisation import BOARD


class SeriesList(Page):
    roles = SECRETARIAT
    template_name = "governance/series.html"
    title = _("Number series")
    subtitle = _(
        "Each kind and body counts from 01 every year. One with no series here gets the usual pattern."
    )

    def get_crumbs(self) -> list[Crumb]:
        return [register_crumb()]

    def get_actions(self) -> list[Action]:
        return [Action(_("Add a series"), link("add_series"), "plus", primary=True)]

    def get_context(self) -> dict[str, Any]:
        numbers = Document.objects.filter(series=OuterRef("pk")).order_by("-year", "-serial").values("number")
        return {
            "series": Series.objects.filter(company=self.company).annotate(last=Subquery(numbers[:1])),
            "editable": self.viewer.has(*SECRETARY),
        }


class SeriesPage(EditPage):
    roles = SECRETARY
    title = _("Number series")
    form_class = SeriesForm

    def get_crumbs(self) -> list[Crumb]:
        return [register_crumb(), (_("Number series"), link("series"))]

    def submit(self, form: SeriesForm) -> Any:
        check_pattern(form.instance.pattern)
        return super().submit(form)


class AddSeries(SeriesPage):
    def get_instance(self) -> Series:
        return Series(company=self.company)


class EditSeries(Record[Series], SeriesPage):
    queryset = Series.objects.all()


class Board(Page):
    roles = SECRETARIAT
    template_name = "governance/board.html"
    title = _("The board and its terms")
    subtitle = _("The members come from the appointments in the people records.")

    def get_crumbs(self) -> list[Crumb]:
        return meeting_crumbs()

    def get_actions(self) -> list[Action]:
        return [
            Action(_("Add a term"), link("add_term"), "plus", primary=True),
            Action(_("Voting rules"), link("voting_rules"), "settings"),
        ]

    def get_context(self) -> dict[str, Any]:
        seats = list(
            self.company.appointments.filter(title__office__in=BOARD).select_related("person", "title")
        )
        terms = [
            (
                term,
                [each for each in seats if each.start <= term.end and (each.end or term.end) >= term.start],
            )
            for term in BoardTerm.objects.filter(company=self.company)
        ]
        today = clock.today()
        return {
            "members": board_members(self.company, today),
            "in_a_term": any(term.start <= today <= term.end for term, _seats in terms),
            "terms": terms,
            "editable": self.viewer.has(*SECRETARY),
        }


class BoardSetting(EditPage):
    roles = SECRETARY

    def get_crumbs(self) -> list[Crumb]:
        return [*meeting_crumbs(), (_("The board and its terms"), link("board"))]


class AddTerm(BoardSetting):
    title = _("Add a term")
    form_class = TermForm

    def get_instance(self) -> BoardTerm:
        return BoardTerm(company=self.company)


class EditTerm(Record[BoardTerm], BoardSetting):
    queryset = BoardTerm.objects.all()
    title = _("Board term")
    form_class = TermForm

    def get_actions(self) -> list[Action]:
        return [Action(_("Delete"), link("delete_term", self.record), "trash")]


class DeleteTerm(DeletePage[BoardTerm]):
    intro = _("The members' appointments, and the numbers already given, stay as they are.")
    roles = SECRETARY
    queryset = BoardTerm.objects.all()

    def get_crumbs(self) -> list[Crumb]:
        return [*meeting_crumbs(), (_("The board and its terms"), link("board"))]


class EditVotingRules(BoardSetting):
    title = _("Voting rules")
    intro = _(
        "The law does not say how a member with an interest counts. These apply to votes recorded from now on."
    )
    form_class = VotingRulesForm

    def get_instance(self) -> VotingRules:
        return voting_rules(self.company)
