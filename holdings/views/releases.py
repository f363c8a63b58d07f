"""The calendar of releases, and each tranche's list."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import SECRETARY
from common.models import Job
from common.rules.messages import N_, Refusal
from common.sheets.writer import write_workbook
from common.views import Action, Download, FormPage, Page
from common.views.base import Crumb
from common.wording import phrase
from holdings import tables
from holdings.forms.ledger import ReleaseForm
from holdings.models import Holding
from holdings.papers.releases import release_list
from holdings.rules.ledger import Party
from holdings.selectors.ledger import is_large
from holdings.selectors.releases import ReleaseLine, Tranche, calendar, holders_in, release_lines, tranches
from holdings.services.releases import check_release_day, record_release
from holdings.views.base import READERS, HoldingsPage, OfProgramme, by_name, link, tranche_url


class Calendar(Page):
    roles = READERS
    title = _("Release calendar")
    subtitle = _("A tranche is locked through its last day, and free from the next.")
    template_name = "holdings/calendar.html"

    def get_context(self) -> dict[str, Any]:
        today = clock.today()
        rows = [
            (each, each.is_due(today), tranche_url("tranche", each)) for each in calendar(self.company, today)
        ]
        return {"rows": rows}


class OfTranche(OfProgramme):
    """`?months=` names the tranche; without it, the first that is still waiting."""

    @cached_property
    def tranche(self) -> Tranche:
        found, wanted = tranches(self.record, clock.today()), self.request.GET.get("months")
        found = [each for each in found if not wanted or str(each.lock) == wanted]
        if not found:
            raise Refusal(N_("The ledger has no shares in such a tranche."))
        return next((each for each in found if each.waiting), found[0])

    def get_crumbs(self) -> list[Crumb]:
        return [(_("Release calendar"), link("calendar"))]

    @property
    def tranche_name(self) -> str:
        return phrase(_("{programme}: the {n}-month tranche"), programme=self.record, n=self.tranche.lock)


class TranchePage(OfTranche, HoldingsPage):
    roles = READERS
    template_name = "holdings/tranche.html"
    table_class = tables.ReleaseTable
    search_fields = ("person__search_text",)
    empty_text = _("No holder has shares in this tranche.")

    def get_title(self) -> str:
        return self.tranche_name

    def get_actions(self) -> list[Action]:
        actions = [
            Action(_("List for the depository"), tranche_url("release_list", self.tranche), "download")
        ]
        if self.tranche.is_due(clock.today()):
            url = tranche_url("release", self.tranche)
            actions.insert(0, Action(_("Record the release"), url, "lock-open", primary=True))
        return actions

    def get_rows(self) -> QuerySet[Holding]:
        return by_name(holders_in(self.tranche))

    def figures_of(self, holding_ids: list[int]) -> Mapping[Any, ReleaseLine]:
        self.lines = release_lines(self.record, self.tranche.lock, clock.today(), holding_ids)
        return self.lines

    def get_context(self) -> dict[str, Any]:
        return {
            "tranche": self.tranche,
            "lacking": holders_in(self.tranche).filter(person__id_number="").count(),
            "union": self.lines[Party.UNION].shares,
            "own": self.lines[Party.COMPANY].shares,
        }


class ReleaseList(OfTranche, Download):
    roles = READERS
    audited = True

    def get_file(self) -> tuple[str, bytes]:
        name = f"giai-toa-{self.record.name}-{self.tranche.free_on}.xlsx"
        return name, write_workbook([release_list(self.tranche)])


class RecordRelease(OfTranche, FormPage):
    roles = SECRETARY
    title = submit_label = _("Record the release")
    form_class = ReleaseForm
    done_message = _("The release is in the ledger.")

    def get_crumbs(self) -> list[Crumb]:
        return [*super().get_crumbs(), (self.tranche_name, tranche_url("tranche", self.tranche))]

    def get_intro(self) -> str:
        template = _(
            "This releases {shares:number} shares for good: no later case can take them back. "
            "Check first that every departure up to {day:date} is in the people records."
        )
        return phrase(template, shares=self.tranche.waiting, day=self.tranche.locked_until)

    def submit(self, form: ReleaseForm) -> str | Job:
        lock, day = self.tranche.lock, form.cleaned_data["day"]
        if is_large(self.company):
            check_release_day(self.record, lock, day)
            return self.start_job("holdings.release", self.title, programme=self.record, lock=lock, day=day)
        record_release(actor=self.actor, programme=self.record, lock=lock, day=day)
        return tranche_url("tranche", self.tranche)
