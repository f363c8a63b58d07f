"""A plan's and a result's pages."""

from decimal import Decimal
from typing import Any

from django.http import Http404, HttpResponseBase
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import clock
from common.access import PAY_READERS, Role
from common.rules.steps import step
from common.views import Action, DetailPage
from common.views.base import Crumb
from common.wording import phrase
from payyear.forms import years as forms
from payyear.models import Body, Plan, Result, Status
from payyear.selectors import plans
from payyear.services import proposals as services
from payyear.views.base import (
    FOLLOWERS,
    Figure,
    RecordForm,
    YearForm,
    crumbs_above,
    opening_warning,
    review_actions,
    url,
)
from payyear.views.years import shown
from people.models import Office
from people.selectors import in_office

COUNCIL = (Office.CEO, Office.DEPUTY_CEO, Office.UNION_CHAIR, Office.CHIEF_ACCOUNTANT)


class ProposalPage(DetailPage[Any]):
    roles = FOLLOWERS
    template_name = "payyear/proposal.html"
    # The officers' table: a stored figure, and its heading.
    columns: dict[str, StrOrPromise]

    def get_figures(self) -> list[Figure]:
        raise NotImplementedError

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_above(self.record)

    def get_actions(self) -> list[Action]:
        record, name = self.record, self.record._meta.model_name
        actions = review_actions(self, record)
        if not record.approved:
            actions.append(Action(_("Change or recalculate"), url(f"edit_{name}", record.pay_year), "pencil"))
        if record.status == Status.DRAFT:
            actions.append(
                Action(
                    _("Record the council's opinion and submit"),
                    url(f"{name}_submit", record),
                    "send",
                    primary=True,
                )
            )
        return actions

    def get_facts(self) -> list[tuple[StrOrPromise, Any]]:
        record = self.record
        money = [(_("Capital"), getattr(record, "capital", None)), (_("Total revenue"), record.revenue)]
        money += [(_("Total costs before wages"), record.costs), (_("Profit"), record.profit)]
        money += [(_("Planned profit"), record.plan.profit)] if isinstance(record, Result) else []
        facts = [
            (label, phrase("{amount:dong}", amount=value)) for label, value in money if value is not None
        ]
        return [*facts, (_("Why it is revised"), record.reason)]

    def get_context(self) -> dict[str, Any]:
        record, reads_pay = self.record, self.viewer.has(*PAY_READERS)
        rows = [
            shown(row, record) | {"cells": [row[name] for name in self.columns]} for row in record.officers
        ]
        return {
            "figures": self.get_figures(),
            "citations": record.cited(),
            "reads_pay": reads_pay,
            "rows": rows if reads_pay else [],
            "headings": self.columns.values(),
            "edit_officer": "" if record.approved else url(f"{record._meta.model_name}_officer", record),
            "faults": services.faults_of(record) if reads_pay and not record.approved else [],
            "warning": opening_warning(record) if isinstance(record, Result) else "",
            "resolutions": record.resolutions.select_related("document"),
        }

    def fund_figures(self) -> list[Figure]:
        figures = self.record.figures

        def group(label: StrOrPromise, name: str, body: Body) -> Figure:
            count = sum(row["body"] == body for row in self.record.officers)
            return Figure(label, figures[name], [step("payyear.group_total", figures[name], count=count)])

        parts = {name: figures[name] for name in ("staff_fund", "executives", "board")}
        whole = step("payyear.whole_fund", figures["total"], **parts)
        return [
            group(_("Executives' fund"), "executives", Body.BOARD),
            group(_("Pay of the board and supervisors"), "board", Body.SHAREHOLDERS),
            Figure(_("The whole wage fund"), figures["total"], [whole], total=True),
        ]

    def figure(self, label: StrOrPromise, name: str, **details: Any) -> Figure:
        return Figure(label, self.record.figures[name], self.record.steps.get(name, ()), **details)


class PlanPage(ProposalPage):
    queryset = Plan.objects.select_related("pay_year")
    columns = {
        "base": _("Monthly base"),
        "advance": _("Monthly advance"),
        "planned": _("Planned pay for the year"),
    }

    def get_figures(self) -> list[Figure]:
        plan = self.record
        return [
            Figure(_("Average headcount"), plan.headcount, money=False),
            *(
                [Figure(_("Last year's wage and productivity"), None, plan.steps["before"])]
                if plan.steps["before"]
                else []
            ),
            self.figure(_("Labour productivity"), "productivity"),
            self.figure(_("Planned average wage"), "wage"),
            self.figure(_("Staff wage fund"), "staff_fund"),
            *self.fund_figures(),
        ]


class ResultPage(ProposalPage):
    queryset = Result.objects.select_related("pay_year", "plan")
    columns = {
        "advance": _("Monthly advance"),
        "ceiling": _("Monthly ceiling"),
        "monthly": _("Pay to approve, a month"),
        "approved": _("Pay for the year"),
    }

    def get_figures(self) -> list[Figure]:
        return [
            self.figure(_("Average headcount"), "headcount", money=False),
            self.figure(_("Labour productivity"), "productivity"),
            self.figure(_("Actual average wage"), "wage"),
            self.figure(_("Staff wage fund"), "staff_fund"),
            *self.fund_figures(),
            self.figure(_("The general director's limit"), "ceo_limit"),
            self.figure(_("Most that may be kept in reserve"), "reserve_cap"),
            Figure(_("Kept in reserve"), self.record.reserve),
            self.figure(_("Left in the common fund"), "left"),
        ]


class EditProposal(YearForm):
    submit_label = _("Calculate and save")
    inputs: tuple[str, ...]

    def newest(self) -> Plan | Result | None:
        raise NotImplementedError

    def suggested(self, newest: Plan | Result | None) -> dict[str, Any]:
        return {}

    def get_form_kwargs(self) -> dict[str, Any]:
        newest = self.newest()
        initial = {name: getattr(newest, name) for name in self.inputs} if newest else {}
        if newest and newest.approved:
            initial["reason"] = ""
        revising = bool(newest and (newest.approved or newest.version > 1))
        return {"initial": initial | self.suggested(newest), "omit": [] if revising else ["reason"]}


class EditPlan(EditProposal):
    form_class = forms.PlanForm
    inputs = services.PLAN_INPUTS

    def get_title(self) -> StrOrPromise:
        return phrase(_("Wage plan {year}"), year=self.record.year)

    def get_intro(self) -> StrOrPromise:
        known, approved = plans.last_year_figures(self.record)
        if approved:
            return _("Last year's figures are taken from its approved results.")
        if known:
            return _(
                "Last year's results are not approved yet, so its plan stands in. "
                "Put in your best estimates, and revise this plan later."
            )
        return _("Last year was not kept here, so enter its figures from the accounts.")

    def newest(self) -> Plan | None:
        return self.record.plans.last()

    def suggested(self, newest: Plan | Result | None) -> dict[str, Any]:
        if newest is None:
            return plans.suggested_inputs(self.record)
        known, approved = plans.last_year_figures(self.record)
        return known if approved and newest.approved else {}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.save_plan, pay_year=self.record, **form.cleaned_data)


class EditResult(EditProposal):
    form_class = forms.ResultForm
    inputs = services.RESULT_INPUTS
    intro = _("Headcount, days worked and advances are read from the timesheets and the approved pay runs.")

    def get_title(self) -> StrOrPromise:
        return phrase(_("Results of {year}"), year=self.record.year)

    def newest(self) -> Result | None:
        return self.record.results.last()

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.save_result, pay_year=self.record, **form.cleaned_data)


class OfficerForm(RecordForm):
    @property
    def row(self) -> dict[str, Any]:
        for row in self.record.officers:
            if row["key"] == self.request.GET.get("post"):
                return shown(row, self.record)
        raise Http404

    def get_title(self) -> StrOrPromise:
        return f"{self.row['name']}, {self.row['title']}"


class PlannedOfficer(OfficerForm):
    queryset = Plan.objects.all()
    form_class = forms.PlannedOfficerForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": self.record.decisions.get(self.row["holder"], {})}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(
            services.set_planned_officer, plan=self.record, key=self.row["key"], **form.cleaned_data
        )


class ApprovedPay(OfficerForm):
    queryset = Result.objects.all()
    form_class = forms.ApprovedPayForm

    def get_intro(self) -> StrOrPromise:
        limit = self.row["limit"]
        return (
            ""
            if limit is None
            else phrase(_("As things stand, at most {limit:dong} a month can be approved."), limit=limit)
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        decided = self.record.decisions.get(self.row["key"], {})
        ratios = {
            name: Decimal(decided.get(name, usual))
            for name, usual in (("time_share", 1), ("restructuring_uplift", 0))
        }
        omit = [] if self.row["part_time"] else ["time_share"]
        omit += [] if self.row["regulation"] == "board" else ["restructuring_uplift"]
        return {"initial": decided | ratios, "omit": omit}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(
            services.set_approved_pay, result=self.record, key=self.row["key"], **form.cleaned_data
        )


class Submit(RecordForm):
    title = _("Record the council's opinion and submit")
    submit_label = _("Submit for approval")
    form_class = forms.CouncilForm

    def get_form_kwargs(self) -> dict[str, Any]:
        record, today = self.record, clock.today()
        members = "\n".join(str(each) for each in in_office(self.company, today, COUNCIL))
        initial = {
            "met_on": record.council_met_on or today,
            "members": record.council_members or members,
            "opinion": record.council_opinion,
            "parent_opinion": getattr(record, "parent_opinion", ""),
        }
        return {
            "initial": initial,
            "omit": [] if services.needs_parent_opinion(record) else ["parent_opinion"],
        }

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.submit_proposal, proposal=self.record, **form.cleaned_data)


class DraftResolutions(RecordForm):
    roles = (Role.SECRETARY, Role.ACCOUNTANT)
    title = submit_label = _("Draft the resolution again")
    intro = _("The draft resolution was discarded. A new one is written from the same approved figures.")

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.draft_resolutions, proposal=self.record)
