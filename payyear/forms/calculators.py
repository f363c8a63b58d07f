"""The inputs of the pages that store nothing."""

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form
from payyear.forms import fields
from payyear.forms.fields import MOST_PEOPLE, PercentField


class WhatIfForm(Form):
    profit = fields.profit(_("If the year's profit is"))


class CeilingForm(Form):
    base = fields.amount(_("Monthly base"))
    planned_profit = fields.profit(_("Planned profit"))
    actual_profit = fields.profit(_("Actual profit"))
    time_share = PercentField(label=_("Share of the time served (%)"), initial=1)
    restructuring_uplift = PercentField(label=_("Addition for restructuring (%)"), initial=0)
    part_time = forms.BooleanField(label=_("A part-time post"), required=False)
    chair_and_ceo = forms.BooleanField(label=_("Chair who is also general director"), required=False)


class WageFundForm(Form):
    planned_wage = fields.amount(_("Planned average wage"))
    planned_productivity = fields.amount(
        _("Planned productivity"), help_text=_("(Revenue − costs before wages) ÷ headcount.")
    )
    planned_profit = fields.profit(_("Planned profit"))
    productivity = fields.profit(_("Actual productivity"), help_text="")
    actual_profit = fields.profit(_("Actual profit"))
    headcount = fields.amount(_("Average headcount"), max_value=MOST_PEOPLE)
    months = fields.SmallField(label=_("Months of operation"), min_value=1, max_value=12, initial=12)
    contract_wage = fields.amount(_("Average contract wage"))

    groups = [
        (_("This year's plan"), ["planned_wage", "planned_productivity", "planned_profit"]),
        (
            _("If the year turns out so"),
            ["productivity", "actual_profit", "headcount", "months", "contract_wage"],
        ),
    ]
