from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.forms import NumberField, WholeField
from governance.models import Document
from governance.selectors import issued_documents
from people.models import Company

MOST_PEOPLE = 10**6


class PercentField(NumberField):
    """Typed as 80, and given as 0.8."""

    def __init__(self, *, most: int = 100, **kwargs: Any) -> None:
        super().__init__(min_value=0, max_value=most, decimal_places=2, **kwargs)

    def clean(self, value: Any) -> Decimal | None:
        percent = super().clean(value)
        return None if percent is None else percent / 100

    def show(self, value: Decimal | int) -> str:
        return super().show(value * 100)


class SmallField(forms.IntegerField):
    """A year, a month or a count of days: never grouped in thousands."""

    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off", "class": "figure"})


def amount(label: StrOrPromise, **kwargs: Any) -> WholeField:
    return WholeField(label=label, min_value=0, **kwargs)


def profit(label: StrOrPromise, **kwargs: Any) -> WholeField:
    # The numeric keypad of a phone has no minus sign.
    widget = forms.TextInput({"autocomplete": "off", "class": "figure"})
    return WholeField(
        label=label, widget=widget, **{"help_text": _("Put a minus sign before a loss."), **kwargs}
    )


def text(label: StrOrPromise, rows: int = 3, **kwargs: Any) -> forms.CharField:
    return forms.CharField(label=label, widget=forms.Textarea({"rows": rows}), max_length=2000, **kwargs)


def document(label: StrOrPromise, **kwargs: Any) -> forms.ModelChoiceField:
    return forms.ModelChoiceField(Document.objects.none(), label=label, **kwargs)


def decisions_of(company: Company) -> QuerySet[Document]:
    kinds = (Document.Kind.RESOLUTION, Document.Kind.DECISION, Document.Kind.REGULATION)
    return issued_documents(company).filter(kind__in=kinds, repealed_on=None)
