"""Advances against the fund, and what a different profit would mean."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from common.access import PAY_READERS
from common.rules.messages import N_, Refusal
from common.rules.steps import plain
from common.views import Action, DetailPage
from common.views.base import Crumb
from payyear.forms import calculators as forms
from payyear.models import Body, PayYear, Plan
from payyear.rules import officers as rules
from payyear.selectors import officers, years
from payyear.selectors.advances import advances_of
from payyear.selectors.settings import terms_for
from payyear.views.base import link, shown, year_crumbs
from payyear.views.chart import advances_chart


class AdvancesPage(DetailPage[PayYear]):
    """The chart, and what each officer's ceiling would be at a given profit."""

    roles = PAY_READERS
    queryset = PayYear.objects.select_related("company")
    template_name = "payyear/advances.html"
    title = _("Advances and what-if")

    def get_crumbs(self) -> list[Crumb]:
        return year_crumbs(self.record)

    def get_actions(self) -> list[Action]:
        return [Action(_("Wage fund calculator"), link("fund_calculator"), "calculator")]

    def get_context(self) -> dict[str, Any]:
        year, plan = self.record, years.plan_in_force(self.record)
        if plan is None:
            raise Refusal(N_("The year has no plan in force yet. Its resolution must be issued first."))
        result, paid = years.result_in_force(year), advances_of(year)
        figures, charged = (result or plan).figures, years.charged_from_last_year(year)
        asked = self.request.GET if "profit" in self.request.GET else None
        profit = (result or plan).profit
        form = forms.WhatIfForm(asked, initial={"profit": profit})
        profit = form.cleaned_data["profit"] if form.is_valid() else profit
        groups = [
            (_("Staff"), figures["staff_fund"] - charged, paid.staff_total),
            (_("Executives"), figures["executives"], sum(paid.of_officers(Body.BOARD).values())),
            (_("Board and supervisors"), figures["board"], sum(paid.of_officers(Body.SHAREHOLDERS).values())),
        ]
        fund = figures["total"] - charged
        groups.append((_("Total"), fund, sum(spent for _label, _part, spent in groups)))
        return {
            "chart": advances_chart(year, paid, fund),
            "fund": fund,
            "fund_label": _("Actual fund") if result else _("Planned fund"),
            "charged": charged,
            "groups": [(label, part, spent, part - spent) for label, part, spent in groups],
            "form": form,
            "plan": plan,
            "rows": self.what_if(plan, profit),
        }

    def what_if(self, plan: Plan, profit: int) -> list[dict[str, Any]]:
        held, terms = officers.posts_of(self.record), terms_for(self.company, self.record.year)
        persons, rows = officers.holders(held), []
        for pay in filter(None, (officers.planned(plan, post) for post in held)):
            ceiling = rules.ceiling(pay.standing(), plan.profit, profit, terms)
            gap = ceiling.monthly - pay.advance.monthly
            row = officers.row_for(
                pay.post,
                persons[pay.post.person],
                advance=pay.advance.monthly,
                ceiling=ceiling.monthly,
                gap=int(gap * officers.months_of(pay.post)),
                payback=rules.payback(pay.standing(), plan.profit, pay.advance.monthly, terms),
                steps=plain([*pay.steps, *pay.advance.steps, *ceiling.steps]),
            )
            rows.append(shown(row, plan))
        return rows
