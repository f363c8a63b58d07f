"""Shares that the union and the company hold, and the reports of buy-backs."""

from datetime import date
from typing import Any

from django.http import Http404
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import SECRETARY
from common.views import FormPage, Page
from common.views.base import Crumb
from common.wording import phrase
from governance.models import Document
from holdings.forms.ledger import RedistributionForm, ResaleForm
from holdings.models import Holding
from holdings.selectors import buy_backs, ledger
from holdings.services import recalled
from holdings.views.base import READERS, OfProgramme, link

LATEST_SHOWN = 50


def recalled_crumbs() -> list[Crumb]:
    return [(_("Recalled shares"), link("recalled"))]


class RecalledShares(Page):
    roles = READERS
    title = _("Recalled shares")
    template_name = "holdings/recalled.html"

    def get_context(self) -> dict[str, Any]:
        programmes = ledger.running_programmes(self.company)
        pools = [(each, *ledger.pool_positions(each, clock.today())) for each in programmes]
        months, years = buy_backs.periods(self.company)
        return {
            "pools": [each for each in pools if each[1].total or each[2].total],
            "months": months,
            "years": years,
            "deals": buy_backs.latest_deals(self.company, LATEST_SHOWN),
            "today": clock.today(),
        }


class Redistribute(OfProgramme, FormPage):
    roles = SECRETARY
    title = submit_label = _("Pass on the union's shares")
    form_class = RedistributionForm

    def get_intro(self) -> str:
        template = _(
            "The union holds {shares:number} shares of {programme}. They keep the rest of their lock."
        )
        union, _company = ledger.pool_positions(self.record, clock.today())
        return phrase(template, shares=union.total, programme=self.record)

    def get_crumbs(self) -> list[Crumb]:
        return recalled_crumbs()

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"programme": self.record, "initial": {"price": self.record.price}}

    def submit(self, form: RedistributionForm) -> Holding:
        data = dict(form.cleaned_data)
        return recalled.redistribute(
            actor=self.actor, programme=self.record, exception=data.pop("note"), **data
        )


class Resell(OfProgramme, FormPage):
    roles = SECRETARY
    title = submit_label = _("Record a resale")
    form_class = ResaleForm

    def get_intro(self) -> str:
        template = _("The company can sell {shares:number} shares that it bought back under {programme}.")
        _union, company = ledger.pool_positions(self.record, clock.today())
        return phrase(template, shares=company.free, programme=self.record)

    def get_crumbs(self) -> list[Crumb]:
        return recalled_crumbs()

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.record.company}

    def submit(self, form: ResaleForm) -> str:
        recalled.resell(actor=self.actor, programme=self.record, **form.cleaned_data)
        return link("recalled")


class DraftReport(FormPage):
    roles = SECRETARY
    submit_label = _("Draft the buy-back report")
    intro = _(
        "The report lists each completed buy-back and names no holder. You read it before it is issued."
    )
    done_message = _("The report is drafted. Check it, then issue it.")

    def span(self) -> tuple[date, date]:
        if month := self.kwargs.get("month"):
            return month.first_day, month.last_day
        if not 1900 <= (year := self.kwargs["year"]) <= 2199:
            raise Http404
        return date(year, 1, 1), date(year, 12, 31)

    def get_title(self) -> str:
        first, last = self.span()
        return phrase(_("Buy-backs from {first:date} to {last:date}"), first=first, last=last)

    def get_crumbs(self) -> list[Crumb]:
        return recalled_crumbs()

    def submit(self, form: Any) -> Document:
        first, last = self.span()
        return recalled.draft_buy_back_report(actor=self.actor, company=self.company, first=first, last=last)
