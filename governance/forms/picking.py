"""Choosing documents from a register of thousands."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from common.widgets import DropDown
from governance.models import Document
from governance.models.documents import kind_choices

MOST_TICKS = 8


def offer(field: forms.Field, documents: QuerySet[Document]) -> None:
    """As `limit_choices`, without building a model for each option."""
    assert isinstance(field, forms.ModelChoiceField)

    def choices() -> Iterator[tuple[Any, Any]]:
        kinds = dict(kind_choices())
        if field.empty_label:
            yield "", field.empty_label
        for pk, kind, number, subject in documents.values_list("pk", "kind", "number", "subject"):
            yield pk, f"{kinds[kind]} {number}: {subject}"

    field.queryset, field.widget.choices = documents, choices


class TicksAndTheRest(forms.CheckboxSelectMultiple):
    """What is chosen and the first few others to tick, then a drop-down that adds one of the rest."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = set(self.format_value(value) or ())
        choices = sorted(self.choices, key=lambda choice: str(choice[0]) not in chosen)
        ticks = len(chosen) + MOST_TICKS
        html = forms.CheckboxSelectMultiple(choices=choices[:ticks]).render(name, value, attrs, renderer)
        if rest := choices[ticks:]:
            label = gettext("Another document from the register")
            others = DropDown({"class": "form-select", "aria-label": label}, [("", label), *rest])
            return format_html('{}<div class="mt-2">{}</div>', html, others.render(name, None))
        return html

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Sequence[str]:
        return [value for value in super().value_from_datadict(data, files, name) or () if value]
