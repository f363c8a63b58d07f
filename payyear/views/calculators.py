"""What-if pages that use the company's settings and store nothing."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import OFFICE, PAY_READERS
from common.forms import Form
from common.rules.messages import Refusal
from common.views import Action, Page
from common.views.editing import show_on_form
from payyear.forms.calculators import CeilingForm, WageFundForm
from payyear.rules import fund, officers
from payyear.rules.terms import DEFAULTS, Terms
from payyear.selectors.settings import policy_for
from payyear.selectors.years import plans_in_force
from payyear.views.base import Figure, link


class Calculator(Page):
    roles = OFFICE
    template_name = "payyear/calculator.html"
    subtitle = _("Uses the company's settings for this year. Nothing is saved.")
    form_class: type[Form]

    def calculate(self, terms: Terms, **inputs: Any) -> list[Figure]:
        raise NotImplementedError

    def from_the_plan(self) -> dict[str, int]:
        """To start from, when this year has one in force."""
        plan = plans_in_force().filter(company=self.company, pay_year__year=clock.today().year).last()
        if plan is None or not self.viewer.has(*PAY_READERS):
            return {}
        productivity = plan.figures["productivity"]
        return {
            "planned_wage": plan.figures["wage"],
            "planned_productivity": productivity,
            "planned_profit": plan.profit,
            "productivity": productivity,
            "headcount": plan.headcount,
            "months": len(plan.pay_year.months),
            "contract_wage": plan.contract_wage,
        }

    def get_context(self) -> dict[str, Any]:
        policy = policy_for(self.company, clock.today().year)
        asked = self.request.GET.keys() & self.form_class.base_fields.keys()
        form, figures = self.form_class(self.request.GET if asked else None, initial=self.from_the_plan()), []
        if form.is_valid():
            try:
                figures = self.calculate(policy.rules if policy else DEFAULTS, **form.cleaned_data)
            except Refusal as refusal:
                show_on_form(form, refusal)
        return {"form": form, "figures": figures, "citations": policy.cited("board") if policy else {}}


class CeilingCalculator(Calculator):
    title = _("An officer's advance and ceiling")
    form_class = CeilingForm

    def get_actions(self) -> list[Action]:
        return [Action(_("Wage fund calculator"), link("fund_calculator"), "calculator")]

    def calculate(self, terms: Terms, **inputs: Any) -> list[Figure]:
        planned, actual = inputs.pop("planned_profit"), inputs.pop("actual_profit")
        standing = officers.Standing(**inputs)
        advance, ceiling = (
            officers.advance(standing, planned, terms),
            officers.ceiling(standing, planned, actual, terms),
        )
        gap = ceiling.monthly - advance.monthly
        return [
            Figure(_("Monthly advance"), advance.monthly, advance.steps),
            Figure(_("Monthly ceiling"), ceiling.monthly, ceiling.steps),
            Figure(
                _("To pay back, a month") if gap < 0 else _("Most that can be topped up, a month"),
                abs(gap),
                total=True,
            ),
        ]


class FundCalculator(Calculator):
    title = _("Wage fund calculator")
    form_class = WageFundForm

    def get_actions(self) -> list[Action]:
        return [Action(_("An officer's advance and ceiling"), link("ceiling_calculator"), "calculator")]

    def calculate(self, terms: Terms, **inputs: Any) -> list[Figure]:
        planned, actual = inputs["planned_profit"], inputs["actual_profit"]
        wage = fund.average_wage(
            previous_wage=inputs["planned_wage"],
            contract_wage=inputs["contract_wage"],
            previous_productivity=inputs["planned_productivity"],
            productivity=inputs["productivity"],
            previous_profit=planned,
            profit=actual,
            terms=terms,
        )
        staff = fund.wage_fund(wage.wage, inputs["headcount"], inputs["months"], planned, actual, terms)
        return [
            Figure(_("Actual average wage"), wage.wage, wage.steps),
            Figure(_("Staff wage fund"), staff.fund, staff.steps[:-1], total=True),
            Figure(_("Most that may be kept in reserve"), staff.reserve_cap, staff.steps[-1:]),
        ]
