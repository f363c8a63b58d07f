"""Rows as JSON lines, read and written through the models that the migrations describe."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from django.db import connection, connections, models
from django.db.migrations.loader import MigrationLoader
from django.utils.duration import duration_iso_string

BATCH = 1000


def models_by_table(migrations: Iterable[tuple[str, str]]) -> dict[str, type[models.Model]]:
    """As they stood then, so a backup needs no upgrade first and an old one still restores."""
    state = MigrationLoader(None).project_state(list(migrations))
    found = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}


def stored_fields(model: type[models.Model]) -> dict[str, models.Field]:
    return {field.column: field for field in model._meta.local_fields if field.column and not field.generated}


def dump(model: type[models.Model]) -> Iterator[bytes]:
    names = [field.attname for field in stored_fields(model).values()]
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(BATCH):
        yield json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _as_text(value: object) -> str:
    # Django's own encoder drops microseconds, which the audit hashes cover.
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def load(model: type[models.Model], columns: list[str], lines: Iterator[bytes]) -> None:
    """Plain inserts: no default, signal or `save` may change a row on its way in."""
    quote, by_column = connection.ops.quote_name, stored_fields(model)
    fields, database = [by_column[column] for column in columns], connections["default"]
    insert = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) "
        f"VALUES ({', '.join(['%s'] * len(columns))})"
    )

    def prepared(field: models.Field, value: Any) -> Any:
        if value is None and isinstance(field, models.JSONField) and not field.null:
            return field.get_db_prep_value(None, database)  # JSON's null, not SQL's.
        return None if value is None else field.get_db_prep_save(field.to_python(value), database)

    with connection.cursor() as cursor:
        while batch := list(islice(lines, BATCH)):
            rows = [
                [prepared(*pair) for pair in zip(fields, json.loads(line), strict=True)] for line in batch
            ]
            cursor.executemany(insert, rows)
