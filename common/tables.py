"""Table columns that show a figure one way and export it as a real number or date."""

from collections.abc import Mapping
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from common.rules import display

RIGHT = {"cell": {"class": "figure"}}


class FigureColumn(tables.Column):
    """Đồng, shares, days or any other number, aligned right."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"attrs": RIGHT, **kwargs})

    def render(self, value: Any) -> str:
        return display.number(value)

    def value(self, value: Any) -> Any:
        return value


class DayColumn(tables.Column):
    def render(self, value: Any) -> str:
        return display.day(value)

    def value(self, value: Any) -> Any:
        return value


class MonthColumn(tables.Column):
    def render(self, value: Any) -> str:
        return display.month(value)


class StatusColumn(tables.Column):
    """A choice field as a badge. `tones` maps a stored value to blue, green, yellow or red."""

    def __init__(self, *args: Any, tones: Mapping[Any, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.tones = tones

    def render(self, value: Any, record: Any, bound_column: Any) -> str:
        owner, name = bound_column.accessor.penultimate(record)
        return badge(
            value, self.tones.get(owner[name] if isinstance(owner, dict) else getattr(owner, name), "")
        )

    def value(self, value: Any) -> Any:
        return value


def badge(label: object, tone: str = "") -> str:
    return format_html('<span class="badge tone-{}">{}</span>', tone or "grey", label)


class Table(tables.Table):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"default": "", **kwargs})
