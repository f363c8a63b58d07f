"""An audit entry's stored values, as the screens would show them."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext, pgettext_lazy

from common.models import AuditEntry, DongField
from common.rules import display
from common.wording import LABELS

# Names that services log beside a record's own fields, where the catalogue has no such word.
KEYS = {
    "balance": pgettext_lazy("audit", "Balance"),
    "by": pgettext_lazy("audit", "By"),
    "cells": pgettext_lazy("audit", "Cells"),
    "day": pgettext_lazy("audit", "Day"),
    "days": pgettext_lazy("audit", "Days"),
    "for": pgettext_lazy("audit", "Votes for"),
    "kind": pgettext_lazy("audit", "Kind"),
    "most": pgettext_lazy("audit", "At most"),
    "of": pgettext_lazy("audit", "Out of"),
    "payments": pgettext_lazy("audit", "Payments"),
    "people": pgettext_lazy("audit", "People"),
    "reference": pgettext_lazy("audit", "Reference"),
    "seal": pgettext_lazy("audit", "Seal"),
    "shares": pgettext_lazy("audit", "Shares"),
    "sold": pgettext_lazy("audit", "Sold"),
}


@dataclass(frozen=True)
class Change:
    label: str
    before: str
    after: str


def model_named(label: str) -> type[models.Model] | None:
    try:
        return apps.get_model(label)
    except (LookupError, ValueError):  # No record, or a kind that a later release dropped.
        return None


def kind_of(label: str) -> str:
    model = model_named(label)
    return capfirst(str(model._meta.verbose_name)) if model else label


def changes(entry: AuditEntry) -> list[Change]:
    model = model_named(entry.subject_type)
    fields = {field.name: field for field in model._meta.concrete_fields} if model else {}
    keys = {**entry.before, **entry.after}
    found = []
    # In the form's order: PostgreSQL does not keep that of a JSON object.
    for key in [*(name for name in fields if name in keys), *sorted(keys.keys() - fields.keys())]:
        field = fields.get(key)
        before, after = _shown(entry.before.get(key), field), _shown(entry.after.get(key), field)
        if before or after:
            found.append(Change(capfirst(str(field.verbose_name)) if field else _label(key), before, after))
    return found


def _label(key: str) -> str:
    with suppress(ValueError):
        return display.day(date.fromisoformat(key)) if "-" in key else _words(key)
    return _words(key)


def _words(key: str) -> str:
    return capfirst(str(KEYS.get(key) or LABELS.get(key) or gettext(capfirst(key.replace("_", " ")))))


def _shown(value: Any, field: models.Field | None = None) -> str:
    if value is None or value == "":
        return ""
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, dict):
        return "\n".join(f"{_label(key)}: {_shown(item)}" for key, item in sorted(value.items()))
    if isinstance(value, list):
        return ("\n" if any(isinstance(item, dict | list) for item in value) else "; ").join(
            map(_shown, value)
        )
    if field:
        # A service may log a name or a total under a field's key.
        with suppress(ValueError, TypeError, ValidationError):
            return _in_field(value, field)
    if isinstance(value, int):
        return display.number(value) if abs(value) > 9999 else str(value)  # A year takes no dot.
    with suppress(ValueError):
        return display.day(value) if value[4:5] == "-" else value
    return str(value)


def _in_field(value: Any, field: models.Field) -> str:
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(field, models.ForeignKey):
        return str(field.remote_field.model._base_manager.filter(pk=value).first() or f"#{value}")
    if isinstance(field, DongField):
        return display.dong(value)
    if isinstance(field, models.DateTimeField):
        return moment(datetime.fromisoformat(value))
    if isinstance(field, models.DecimalField):
        return display.number(value)
    return (
        value
        if isinstance(field, models.CharField | models.TextField) and isinstance(value, str)
        else _shown(value)
    )


def moment(at: datetime) -> str:
    return f"{timezone.localtime(at):%d/%m/%Y %H:%M:%S}"
