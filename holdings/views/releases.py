"""The calendar of releases, and each tranche's list."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import SECRETARY
from common.rules import display
from common.rules.messages import N_, Refusal
from common.rules.words import amount_in_words
from common.sheets.writer import Sheet, write_workbook
from common.views import Action, Download, FormPage, ListPage, Page
from common.views.base import Crumb
from common.wording import phrase
from holdings import tables
from holdings.forms.ledger import ReleaseForm
from holdings.selectors.releases import ReleaseLine, Tranche, calendar, release_lines, tranches
from holdings.services.releases import record_release
from holdings.views.base import READERS, OfProgramme, link, tranche_url

DEPOSITORY_COLUMNS = (
    "STT",
    "Họ và tên",
    "Số ĐKSH",
    "Ngày cấp",
    "Tài khoản lưu ký",
    "Thành viên lưu ký",
    "Số cổ phiếu giải tỏa",
    "Ngày ghi sổ giải tỏa",
)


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

    @cached_property
    def lines(self) -> list[ReleaseLine]:
        return release_lines(self.record, self.tranche.lock, clock.today())

    def get_crumbs(self) -> list[Crumb]:
        return [(_("Release calendar"), link("calendar"))]

    @property
    def tranche_name(self) -> str:
        return phrase(_("{programme}: the {n}-month tranche"), programme=self.record, n=self.tranche.lock)


class TranchePage(OfTranche, ListPage):
    roles = READERS
    template_name = "holdings/tranche.html"
    table_class = tables.ReleaseTable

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

    def get_rows(self) -> list[ReleaseLine]:
        return self.lines

    def get_context(self) -> dict[str, Any]:
        lacking = sum(1 for line in self.lines if line.person and not line.person.id_number)
        return {"tranche": self.tranche, "lacking": lacking}


class ReleaseList(OfTranche, Download):
    roles = READERS
    audited = True

    def get_file(self) -> tuple[str, bytes]:
        """Those still to be released; once there are none, those who were."""
        company, tranche = self.record.company, self.tranche
        lines = [line for line in self.lines if not line.withheld]
        lines = [line for line in lines if not line.released_on] or lines
        rows = []
        for number, line in enumerate(lines, 1):
            person = line.person
            details = (
                [person.id_number, person.id_issued_on, person.custody_account, person.broker]
                if person
                else [""] * 4
            )
            rows.append([number, line.name, *details, line.shares, line.released_on])
        total = sum(line.shares for line in lines)
        expected = " (dự kiến)" if tranche.clock.expected else ""
        sheet = Sheet(
            "Giải tỏa",
            DEPOSITORY_COLUMNS,
            rows,
            heading=[
                company.name + (f" (mã chứng khoán {company.ticker})" if company.ticker else ""),
                "DANH SÁCH CỔ PHIẾU HẾT THỜI HẠN HẠN CHẾ CHUYỂN NHƯỢNG",
                f"{self.record.name}, tự do chuyển nhượng từ ngày {display.day(tranche.free_on)}{expected}",
            ],
            totals=[["", "Tổng cộng", "", "", "", "", total, ""]],
            footer=[
                [f"Bằng chữ: {amount_in_words(total, 'cổ phiếu')}"],
                [],
                ["", "Người lập", "", "", "Người đại diện theo pháp luật"],
            ],
        )
        return f"giai-toa-{self.record.name}-{tranche.free_on}.xlsx", write_workbook([sheet])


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

    def submit(self, form: ReleaseForm) -> str:
        record_release(actor=self.actor, programme=self.record, lock=self.tranche.lock, **form.cleaned_data)
        return tranche_url("tranche", self.tranche)
