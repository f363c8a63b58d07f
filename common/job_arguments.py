"""A job's arguments wait in the database as JSON, and reach its handler as the types that it declares."""

from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from types import UnionType
from typing import Any, get_args, get_type_hints

from django.db.models import Model

from common.rules.dates import Month
from common.rules.messages import N_, Refusal
from common.rules.steps import plain

READERS: dict[Any, Callable[[str], Any]] = {
    date: date.fromisoformat,
    Month: Month.fromisoformat,
    Decimal: Decimal,
}


def stored(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value.pk if isinstance(value, Model) else plain(value) for name, value in arguments.items()}


def typed(handler: Callable[..., Any], arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Only those that the handler names. A record is read anew."""
    hints = get_type_hints(handler)
    return {name: read(hints[name], value) for name, value in arguments.items() if name in hints}


def read(kind: Any, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(kind, UnionType):  # `X | None`
        kind = get_args(kind)[0]
    if isinstance(kind, type) and issubclass(kind, Model):
        if (record := kind._default_manager.filter(pk=value).first()) is None:
            raise Refusal(N_("This has been discarded in the meantime."))
        return record
    return READERS[kind](value) if kind in READERS else value
