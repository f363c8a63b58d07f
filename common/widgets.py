"""How a form's fields are drawn."""

from collections.abc import Iterable
from html import escape
from typing import Any

from django import forms
from django.db.models import BLANK_CHOICE_DASH
from django.forms.models import ModelChoiceIterator
from django.forms.utils import flatatt
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

DASHES = BLANK_CHOICE_DASH[0][1]
MOST_WITHOUT_SEARCH = 25


class DropDown(forms.Select):
    """Django renders a template for each option, which takes seconds for a large company's staff."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        attrs, chosen = self.build_attrs(self.attrs, attrs), self.format_value(value) or []
        choices = [("" if key is None else str(key), label) for key, label in _listed(self.choices)]
        if any(isinstance(label, list | tuple) for _key, label in choices):
            return super().render(name, value, attrs, renderer)
        if attrs.get("disabled"):
            choices = [(key, label) for key, label in choices if key in chosen]
        if len(choices) > MOST_WITHOUT_SEARCH:
            attrs["data-search"] = _("Type to narrow the list")
            attrs |= {"data-matches": _("Choose among the matches"), "data-no-match": _("Nothing was found.")}
        blank = _("Choose…") if self.is_required else _("None chosen")
        options = "".join(
            f'<option value="{escape(key)}"{" selected" if key in chosen else ""}>'
            f"{escape(blank if label == DASHES else str(label))}</option>"
            for key, label in choices
        )
        return format_html('<select name="{}"{}>{}</select>', name, flatatt(attrs), mark_safe(options))


def _listed(choices: Any) -> Iterable[tuple[Any, Any]]:
    """A model with thousands of rows gives its labels from bare columns, through `choice_labels`."""
    if not isinstance(choices, ModelChoiceIterator) or not hasattr(choices.queryset.model, "choice_labels"):
        return choices
    field, records = choices.field, choices.queryset
    blank = [] if field.empty_label is None else [("", field.empty_label)]
    return [*blank, *records.model.choice_labels(records, field.to_field_name or "pk")]


def control(field: forms.BoundField, label: str = "") -> str:
    """The field's widget in the house style. Give `label` where no <label> stands beside it."""
    widget = field.field.widget
    if isinstance(widget, forms.RadioSelect | forms.CheckboxSelectMultiple):
        return field.as_widget(attrs={"class": "choices"})
    classes = f"{_style(widget)} {widget.attrs.get('class', '')} {'is-invalid' if field.errors else ''}"
    attrs: dict[str, str | bool] = {"class": " ".join(classes.split())}
    if label:
        attrs["aria-label"] = label
    if isinstance(widget, forms.FileInput):
        # A browser words its own button in its own language, which in many offices is English.
        drawn = field.as_widget(attrs={**attrs, "title": _("Choose a file")})
        return render_to_string("common/file_picker.html", {"input": drawn, "errors": field.errors})
    if type(widget) is forms.Select:
        widget = DropDown(widget.attrs, widget.choices)
        widget.is_required = field.field.required
    return field.as_widget(widget, attrs)


def _style(widget: forms.Widget) -> str:
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    if isinstance(widget, forms.NumberInput):
        return "form-control short"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"
