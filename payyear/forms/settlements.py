"""Preparing a settlement, and recovering what it finds overpaid."""

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import DayField, Form, LineField
from payyear.forms import fields
from payyear.models import Body


class SettleForm(Form):
    body = forms.ChoiceField(label=_("Group"), choices=Body.choices, widget=forms.RadioSelect)


class AgreementForm(Form):
    monthly = fields.amount(
        _("Agreed deduction a month"), required=False, help_text=_("Leave it empty to stop deducting.")
    )
    agreed_on = DayField(label=_("Agreed in writing on"), required=False)


class ReceiptForm(Form):
    day = DayField(label=_("Date"))
    amount = fields.amount(_("Amount"))
    reference = LineField(label=_("Receipt number"), max_length=100)
