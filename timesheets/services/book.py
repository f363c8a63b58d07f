"""The one way that cells are written: read the rows, change them in memory, store them in bulk."""

from calendar import monthrange
from datetime import date

from django.db.models import Model

from common import audit
from common.models import Actor
from common.rules import display
from people.models import Company, Person
from timesheets.models import PersonMonth
from timesheets.rules.cells import Layer, pack, unpack
from timesheets.selectors.employment import MOST_IDS, Persons
from timesheets.selectors.marks import stored_rows

LAYERS = [layer.value for layer in Layer]
# Person id, year, month.
RowKey = tuple[int, int, int]
# Past this many cells the log names only those that held something before.
MOST_CELLS_LOGGED = 200


class Book:
    """Open it under the write lock, so that no one else's change falls between reading and storing."""

    def __init__(self, company: Company, first: date, last: date, persons: Persons = None) -> None:
        self.company = company
        self.stored: dict[RowKey, dict[str, str]] = {}
        self.revisions: dict[RowKey, int] = {}
        self.changed_by: dict[RowKey, str] = {}
        rows = stored_rows(company, first, last, persons).values_list(
            "person", "month", "revision", "changed_by", *LAYERS
        )
        for person, month, revision, name, *layers in rows:
            self.revisions[person, month.year, month.month] = revision
            self.stored[person, month.year, month.month] = dict(zip(LAYERS, layers, strict=True))
            self.changed_by[person, month.year, month.month] = name
        self.open: dict[tuple[RowKey, Layer], list[str]] = {}

    def cells(self, person_id: int, day: date, layer: Layer = Layer.MARKS) -> list[str]:
        """The row of `day`'s month. Changes to the list are stored."""
        key = ((person_id, day.year, day.month), layer)
        if key not in self.open:
            self.open[key] = self._as_stored(*key)
        return self.open[key]

    def get(self, person_id: int, day: date, layer: Layer = Layer.MARKS) -> str:
        return self.cells(person_id, day, layer)[day.day - 1]

    def put(self, person_id: int, day: date, text: str, layer: Layer = Layer.MARKS) -> bool:
        """Whether that changed the cell."""
        cells = self.cells(person_id, day, layer)
        changed, cells[day.day - 1] = cells[day.day - 1] != text, text
        return changed

    def save(self, *, actor: Actor, action: str, subject: Model | str) -> int:
        """Gives the number of cells changed. With none, nothing is written or logged."""
        changes = []
        rows: dict[RowKey, dict[str, str]] = {}
        for (key, layer), cells in self.open.items():
            stored = self._as_stored(key, layer)
            if cells != stored:
                rows.setdefault(key, self.stored.setdefault(key, {}))[layer.value] = pack(cells)
                changes.append((key, layer, stored, cells))
        if not changes:
            return 0
        for key in rows:
            self.revisions[key] = self.revisions.get(key, 0) + 1
        name = str(actor or "")[:150]
        PersonMonth.objects.bulk_create(
            [
                PersonMonth(
                    person_id=person,
                    month=date(year, month, 1),
                    revision=self.revisions[person, year, month],
                    changed_by=name,
                    **layers,
                )
                for (person, year, month), layers in rows.items()
            ],
            batch_size=1000,
            update_conflicts=True,
            unique_fields=["person", "month"],
            update_fields=[*LAYERS, "revision", "changed_by"],
        )
        return self._log(actor, action, subject, changes)

    def _as_stored(self, key: RowKey, layer: Layer) -> list[str]:
        return unpack(self.stored.get(key, {}).get(layer, ""), monthrange(key[1], key[2])[1])

    def _log(
        self,
        actor: Actor,
        action: str,
        subject: Model | str,
        changes: list[tuple[RowKey, Layer, list[str], list[str]]],
    ) -> int:
        count = sum(sum(map(str.__ne__, stored, cells)) for _key, _layer, stored, cells in changes)
        logged = [
            (person, date(year, month, number), layer, old, new)
            for (person, year, month), layer, stored, cells in changes
            for number, (old, new) in enumerate(zip(stored, cells, strict=True), 1)
            if old != new and (old or count <= MOST_CELLS_LOGGED)
        ]
        ids = {person for person, *_rest in logged}
        persons = Person.objects.filter(company=self.company)
        codes = dict(
            (persons.filter(pk__in=ids) if len(ids) <= MOST_IDS else persons).values_list("pk", "code")
        )
        before: dict[str, str] = {}
        after: dict[str, str | int] = {"cells": count}
        for person, day, layer, old, new in logged:
            place = f"{codes[person]} {display.day(day)}" + ("" if layer == Layer.MARKS else f" {layer}")
            before[place], after[place] = old, new
        audit.record(
            actor=actor, company=self.company, action=action, subject=subject, before=before, after=after
        )
        return count
