"""A form with tables of fields, for lists whose length the user chooses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form

SPARE_ROWS = 2
Cell = Callable[..., forms.Field]


@dataclass(frozen=True)
class Grid:
    title: Any
    headers: list[Any]
    # Each row's heading, if it has one, and its cells with a label for screen readers.
    rows: list[tuple[Any, list[tuple[forms.BoundField, str]]]]


class GridForm(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.grids: list[Grid] = []
        self.sizes: dict[str, int] = {}
        self.cells: set[str] = set()

    def add_grid(
        self,
        key: str,
        title: Any,
        columns: Mapping[str, tuple[Any, Cell]],
        rows: Sequence[Mapping[str, Any]],
        headings: Sequence[Any] = (),
    ) -> None:
        """Without `headings`, spare rows follow, and a row is removed by emptying it."""
        rows, built = [*rows, *([] if headings else [{}] * SPARE_ROWS)], []
        for index, row in enumerate(rows):
            heading, cells = headings[index] if headings else "", []
            for column, (header, make) in columns.items():
                name = f"{key}-{index}-{column}"
                self.fields[name], self.initial[name] = make(required=False), row.get(column)
                self.cells.add(name)
                cells.append((self[name], f"{header}, {heading or index + 1}"))
            built.append((heading, cells))
        self.sizes[key] = len(rows)
        self.grids.append(
            Grid(title, [*([""] if headings else []), *(header for header, _make in columns.values())], built)
        )

    def rows(self, key: str, *needed: str) -> list[dict[str, Any]]:
        """Those with every `needed` cell. One with only some of them is an error."""
        found = []
        for index in range(self.sizes[key]):
            prefix = f"{key}-{index}-"
            row = {
                name.removeprefix(prefix): value
                for name, value in self.cleaned_data.items()
                if name.startswith(prefix)
            }
            empty = [name for name in needed if row.get(name) in (None, "")]
            if not empty:
                found.append(row)
            elif len(empty) < len(needed):
                self.add_error(prefix + empty[0], _("This value is required."))
        return found

    def visible_fields(self) -> list[forms.BoundField]:
        return [field for field in super().visible_fields() if field.name not in self.cells]
