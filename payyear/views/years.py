"""The list of years, and a year's own page."""

from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.access import PAY_READERS, Role
from common.views import Action, DetailPage, ListPage
from common.views.base import Crumb
from payyear.models import Distribution, PayYear, Plan, Resolution
from payyear.selectors import funds, officers, plans, years
from payyear.selectors.progress import STAGES, Progress, unfinished
from payyear.selectors.recoveries import recoveries
from payyear.selectors.settings import policy_for, terms_for
from payyear.tables import YearTable, recovery_state
from payyear.views.base import FOLLOWERS, link, year_crumbs

Kind = Distribution.Kind


class YearList(ListPage):
    roles = FOLLOWERS
    title = _("Pay years")
    subtitle = _("Officers' pay and the wage fund, from the plan to the settlement.")
    table_class = YearTable
    empty_text = _(
        "No pay year yet. The accountant fills in the base table in the pay-year settings, then starts one."
    )

    def get_rows(self) -> list[Any]:
        rows: list[Any] = list(PayYear.objects.filter(company=self.company))
        for row in rows:
            plan, result = years.plan_in_force(row), years.result_in_force(row)
            row.planned, row.actual = (each.figures["total"] if each else None for each in (plan, result))
        return rows

    def get_actions(self) -> list[Action]:
        return [
            Action(_("Pay-year settings"), link("settings"), "settings"),
            Action(_("Start a pay year"), link("start"), "plus", primary=True),
        ]


class YearPage(DetailPage[PayYear]):
    roles = FOLLOWERS
    queryset = PayYear.objects.prefetch_related("extensions__document")
    template_name = "payyear/year.html"

    def get_crumbs(self) -> list[Crumb]:
        return year_crumbs(self.record)[:1]

    def get_actions(self) -> list[Action]:
        year = self.record
        planned, settled = years.plan_in_force(year), years.result_in_force(year)
        chart = Action(_("Advances and what-if"), link("advances", year), "chart-bar")
        share = link("prepare_pool", year)
        always: list[tuple[StrOrPromise, str, object]] = [
            (_("Set a new deadline"), link("extend", year), settled)
        ]
        always += [(_("Appropriate to the funds"), link("appropriate", year), settled and settled.profit > 0)]
        balances, appropriated = funds.balances(self.company), funds.appropriated(year).exists()
        always += [
            (_("Share a staff bonus"), f"{share}?kind={Kind.STAFF_BONUS}", balances[funds.Fund.STAFF]),
            (_("Share the officers' bonus"), f"{share}?kind={Kind.OFFICER_BONUS}", appropriated),
        ]
        while_open = [
            (_("Revise the plan"), link("edit_plan", year), planned),
            (
                _("Correct the results") if settled else _("Enter the results"),
                link("edit_result", year),
                planned,
            ),
            (
                _("Prepare a settlement"),
                link("settle", year),
                year.results.filter(status="approved").exists(),
            ),
            (_("Pay performance pay in advance"), f"{share}?kind={Kind.INTERIM}", planned and not settled),
            (_("Pay out the reserve"), f"{share}?kind={Kind.RESERVE}", years.reserve_left(year)),
            (_("Paid before the first run"), link("opening", year), True),
            (_("Close the year"), link("close", year), settled),
            (_("Remove this year"), link("remove", year), not year.plans.exists()),
        ]
        offered = [(_("Reopen the year"), link("reopen", year), True)] if year.closed_on else while_open
        more = [
            Action(label, address, minor=True) for label, address, open_now in [*offered, *always] if open_now
        ]
        return [chart, *more] if planned else more

    def get_context(self) -> dict[str, Any]:
        year, progress = self.record, Progress(self.record)
        stage, result = progress.stage, years.result_in_force(self.record)
        resolutions = Resolution.objects.filter(plan__pay_year=year) | Resolution.objects.filter(
            result__pay_year=year
        )
        context = {
            "stages": [(label, index < stage, index == stage) for index, label in enumerate(STAGES)],
            "next_steps": [(each, Role(each.role).label) for each in progress.next_steps()],
            "unfinished": unfinished(year) if stage == 4 else [],
            "running": stage == 1,
            "notices": self.notices(progress.plan) if stage < 3 else [],
            "plan": progress.plan or progress.newest_plan,
            "result": progress.newest_result,
            "proposals": [*year.plans.all(), *year.results.all()],
            "resolutions": resolutions.select_related("document"),
            "deadlines": self.deadlines(progress),
            "reward_cap": funds.reward_cap(result)[-1].result if result else None,
        }
        if self.viewer.has(*PAY_READERS):
            debts = recoveries().filter(line__settlement__pay_year=year)
            context |= {
                "settlements": progress.settlements,
                "recoveries": [(each, *recovery_state(each)) for each in debts],
                "appropriations": year.appropriations.all(),
                "pools": year.distributions.all(),
            }
        return context

    def notices(self, plan: Plan | None) -> list[StrOrPromise]:
        year = self.record
        notices: list[StrOrPromise] = []
        if policy_for(self.company, year.year) is None:
            notices.append(_("This year uses the default settings: no signed regulation is linked yet."))
        if plan is None:
            return notices
        if plan.rules != terms_for(self.company, year.year):
            notices.append(
                _(
                    "The settings have changed since the plan was approved. Revise the plan to apply them to advances."
                )
            )
        known, approved = plans.last_year_figures(year)
        if approved and any(getattr(plan, name) != value for name, value in known.items()):
            notices.append(
                _(
                    "Last year's approved results differ from the figures that this plan started from. Revise the plan."
                )
            )
        if any(officers.planned(plan, post) is None for post in officers.posts_of(year)):
            notices.append(
                _(
                    "An officer has no base in the plan, and gets no advance. Add one to the base table and revise the plan."
                )
            )
        return notices

    def deadlines(self, progress: Progress) -> list[tuple[StrOrPromise, date]]:
        year = self.record
        usual = (
            progress.newest_result.rules if progress.newest_result else terms_for(self.company, year.year)
        ).last_day(year.year)
        return [
            (_("Recovering overpayments"), years.deadline(year, "recovery", usual)),
            (_("Paying out the reserve"), years.deadline(year, "reserve", usual)),
        ]
