from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import DayField, Form
from payyear.forms import fields
from payyear.forms.fields import MOST_PEOPLE, PercentField
from payyear.models import Body, Extension, PayYear
from payyear.selectors import officers
from payyear.selectors.plans import MOST_PAY
from people.models import Company

BOARD_WAGE = (_("Only where the formula gives no wage"), ["decided_wage", "decided_reason"])


class Partial(Form):
    """Leaves out the fields that do not apply."""

    def __init__(self, *args: Any, omit: Sequence[str] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in omit:
            del self.fields[name]


class YearForm(Form):
    year = fields.SmallField(label=_("Year"), min_value=2000, max_value=2199)
    first_month = fields.SmallField(
        label=_("First month of operation"),
        min_value=1,
        max_value=12,
        initial=1,
        help_text=_("1, unless the company began to operate during that year."),
    )


class ProposalForm(Partial):
    reason = fields.text(
        _("Why it is revised"), help_text=_("The resolution prints it, so name nobody's pay.")
    )
    revenue = fields.amount(_("Total revenue"))
    costs = fields.amount(_("Total costs before wages"))
    profit = fields.profit(_("Profit"))
    decided_wage = fields.amount(
        _("Average wage set by the board"),
        required=False,
        max_value=MOST_PAY,
        help_text=_("When there is no productivity above zero to compare with."),
    )
    decided_reason = fields.text(_("The board's reason"), required=False)


class PlanForm(ProposalForm):
    capital = fields.amount(_("Capital"))
    headcount = fields.amount(
        _("Average headcount"), max_value=MOST_PEOPLE, help_text=_("Without the officers.")
    )
    contract_wage = fields.amount(
        _("Average contract wage"),
        max_value=MOST_PAY,
        help_text=_("A person a month, with overtime and night pay."),
    )
    previous_fund = fields.amount(
        _("Last year's actual staff fund"), required=False, help_text=_("With its addition for profit.")
    )
    previous_headcount = fields.amount(
        _("Last year's average headcount"), required=False, max_value=MOST_PEOPLE
    )
    previous_months = fields.SmallField(
        label=_("Last year's months of operation"), min_value=1, max_value=12, initial=12
    )
    previous_revenue = fields.amount(_("Last year's revenue"), required=False)
    previous_costs = fields.amount(_("Last year's costs before wages"), required=False)
    previous_profit = fields.profit(_("Last year's profit"), required=False)

    groups = [
        (_("This year's plan"), ["capital", "revenue", "costs", "profit", "headcount", "contract_wage"]),
        (
            _("Last year, as it turned out"),
            [f"previous_{name}" for name in ("fund", "headcount", "months", "revenue", "costs", "profit")],
        ),
        BOARD_WAGE,
    ]


class ResultForm(ProposalForm):
    reserve = fields.amount(
        _("Kept in reserve"), initial=0, help_text=_("Leave 0 at first: the next page shows its limit.")
    )

    groups = [(_("From the year's accounts"), ["revenue", "costs", "profit", "reserve"]), BOARD_WAGE]


class PlannedOfficerForm(Form):
    period_base = fields.amount(
        _("Base for the whole period served"),
        required=False,
        max_value=MOST_PAY,
        help_text=_("It is divided by the months served. Leave it empty to use the base table."),
    )
    insured_salary = fields.amount(
        _("Insured salary, by grade in the salary scale"),
        required=False,
        max_value=MOST_PAY,
        help_text=_("Leave it empty to insure the contract salary. Never the base or the advance."),
    )


class ApprovedPayForm(Partial):
    monthly = fields.amount(
        _("Pay to approve, a month"), required=False, help_text=_("Leave it empty for the most allowed.")
    )
    time_share = PercentField(label=_("Share of the time served (%)"))
    restructuring_uplift = PercentField(
        label=_("Addition for restructuring (%)"),
        help_text=_("Only counts in a year with a loss, or a reduced one."),
    )


class CouncilForm(Partial):
    met_on = DayField(label=_("The wage council met on"))
    members = fields.text(_("Members present"), rows=6)
    opinion = fields.text(_("The wage council's opinion"))
    parent_opinion = fields.text(_("The parent company's opinion on the supervisors' pay"))


class OpeningForm(Form):
    wages = fields.amount(_("Wages paid to staff before the first pay run"))
    charge = fields.amount(
        _("Advances over last year's fund, charged to this year"),
        help_text=_("Used only if last year was not settled here."),
    )

    def __init__(self, *args: Any, pay_year: PayYear, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {"wages": pay_year.opening_wages, "charge": pay_year.opening_charge}
        held = officers.posts_of(pay_year)
        persons = officers.holders(held)
        known = {(each.person_id, each.body): each.amount for each in pay_year.opening_advances.all()}
        self.keys = {
            f"{body}_{person}": (person, body)
            for person, body in ((p.person, officers.body_of(p)) for p in held)
        }
        for name, key in self.keys.items():
            self.fields[name] = fields.amount(str(persons[key[0]]), initial=known.get(key, 0))
        headings = {
            Body.BOARD: _("Advanced to executives"),
            Body.SHAREHOLDERS: _("Advanced to the board and supervisors"),
        }
        self.groups = [
            (title, [name for name, key in self.keys.items() if key[1] == body])
            for body, title in headings.items()
        ]

    def advances(self) -> dict[tuple[int, str], int]:
        return {key: self.cleaned_data[name] for name, key in self.keys.items()}


class ExtensionForm(Form):
    subject = forms.ChoiceField(label=_("Deadline for"), choices=Extension.Subject.choices)
    last_day = DayField(label=_("New last day"))
    document = fields.document(_("Set by"))
    reason = fields.text(_("Reason"))

    def __init__(self, *args: Any, company: Company, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limit_choices(document=fields.decisions_of(company))
