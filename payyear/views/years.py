"""The list of years, a year's own page, and its advances."""

from datetime import date
from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import clock
from common.access import PAY_READERS, Role
from common.forms import ReasonForm
from common.rules.messages import N_, Refusal
from common.rules.steps import plain
from common.views import Action, DetailPage, ListPage
from common.views.base import Crumb
from common.wording import phrase
from payyear.charts import advances_chart
from payyear.forms import years as forms
from payyear.models import Body, Distribution, PayYear, Plan, Resolution
from payyear.rules import officers as rules
from payyear.selectors import funds, officers, plans, years
from payyear.selectors.advances import advances_of
from payyear.selectors.progress import STAGES, Progress, unfinished
from payyear.selectors.recoveries import recoveries
from payyear.selectors.settings import policy_for, terms_for
from payyear.services import years as services
from payyear.tables import YearTable, recovery_state
from payyear.views.base import FOLLOWERS, StepPage, YearForm, url, year_crumbs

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
            Action(_("Pay-year settings"), url("settings"), "settings"),
            Action(_("Start a pay year"), url("start"), "plus", primary=True),
        ]


class StartYear(StepPage):
    title = submit_label = _("Start a pay year")
    form_class = forms.YearForm

    def get_crumbs(self) -> list[Crumb]:
        return [(_("Pay years"), url("years"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        newest = PayYear.objects.filter(company=self.company).first()
        return {"initial": {"year": newest.year + 1 if newest else clock.today().year}}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.start_year, company=self.company, **form.cleaned_data)


class YearPage(DetailPage[PayYear]):
    roles = FOLLOWERS
    queryset = PayYear.objects.prefetch_related("extensions__document")
    template_name = "payyear/year.html"

    def get_crumbs(self) -> list[Crumb]:
        return year_crumbs(self.record)[:1]

    def get_actions(self) -> list[Action]:
        year = self.record
        planned, settled = years.plan_in_force(year), years.result_in_force(year)
        chart = Action(_("Advances and what-if"), url("advances", year), "chart-bar")
        share = url("prepare_pool", year)
        always: list[tuple[StrOrPromise, str, object]] = [
            (_("Set a new deadline"), url("extend", year), settled)
        ]
        always += [(_("Appropriate to the funds"), url("appropriate", year), settled and settled.profit > 0)]
        balances, appropriated = funds.balances(self.company), funds.appropriated(year).exists()
        always += [
            (_("Share a staff bonus"), f"{share}?kind={Kind.STAFF_BONUS}", balances[funds.Fund.STAFF]),
            (_("Share the officers' bonus"), f"{share}?kind={Kind.OFFICER_BONUS}", appropriated),
        ]
        while_open = [
            (_("Revise the plan"), url("edit_plan", year), planned),
            (
                _("Correct the results") if settled else _("Enter the results"),
                url("edit_result", year),
                planned,
            ),
            (_("Prepare a settlement"), url("settle", year), year.results.filter(status="approved").exists()),
            (_("Pay performance pay in advance"), f"{share}?kind={Kind.INTERIM}", planned and not settled),
            (_("Pay out the reserve"), f"{share}?kind={Kind.RESERVE}", years.reserve_left(year)),
            (_("Paid before the first run"), url("opening", year), True),
            (_("Close the year"), url("close", year), settled),
            (_("Remove this year"), url("remove", year), not year.plans.exists()),
        ]
        offered = [(_("Reopen the year"), url("reopen", year), True)] if year.closed_on else while_open
        more = [Action(label, address, minor=True) for label, address, shown in [*offered, *always] if shown]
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


class AdvancesPage(DetailPage[PayYear]):
    """The chart, and what each officer's ceiling would be at a given profit."""

    roles = PAY_READERS
    queryset = PayYear.objects.all()
    template_name = "payyear/advances.html"
    title = _("Advances and what-if")

    def get_crumbs(self) -> list[Crumb]:
        return year_crumbs(self.record)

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


def shown(row: dict[str, Any], record: Any) -> dict[str, Any]:
    """An officer's stored row, with what a template needs."""
    return row | {
        "title": phrase("{office:label}", office=f"office:{row['office']}"),
        "cited": record.cited(row["regulation"]),
    }


class Opening(YearForm):
    title = _("Paid before the first run")
    intro = _(
        "Only for the year in which the company starts to use Quy Chế: what it had already paid for that year, before tax. "
        "Import the timesheets of those months too, so that headcount and days worked are complete."
    )
    form_class = forms.OpeningForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"pay_year": self.record}

    def submit(self, form: Any) -> str | HttpResponseBase:
        wages, charge = form.cleaned_data["wages"], form.cleaned_data["charge"]
        return self.perform(
            services.set_opening, pay_year=self.record, wages=wages, charge=charge, advances=form.advances()
        )


class Extend(YearForm):
    title = _("Set a new deadline")
    intro = _(
        "A deadline can be past on the day it arises. Only an issued decision or resolution can move it."
    )
    form_class = forms.ExtensionForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.extend_deadline, pay_year=self.record, **form.cleaned_data)


class Close(YearForm):
    title = submit_label = _("Close the year")
    intro = _(
        "Everything must be settled, paid and recovered. A leaver's debt stays open, and stays on the home page."
    )

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.close_year, pay_year=self.record)


class Reopen(YearForm):
    roles = (Role.PAY_APPROVER,)
    title = submit_label = _("Reopen the year")
    intro = _(
        "The accountant can then correct the results. That gives a further settlement, and changes no earlier one."
    )
    form_class = ReasonForm

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.reopen_year, pay_year=self.record, **form.cleaned_data)


class Remove(YearForm):
    title = submit_label = _("Remove this year")
    done_message = _("Deleted.")
    dangerous = True

    def submit(self, form: Any) -> str:
        services.remove_year(actor=self.actor, pay_year=self.record)
        return url("years")
