from typing import Any

from django.db import models

from common.models import AppendOnlyModel
from common.rules.hashes import digest


class Sealed(AppendOnlyModel):
    """Never changes, and carries a hash of all its fields for `verify`."""

    hash = models.CharField(max_length=64, editable=False)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.hash = self.hash or self.expected_hash()
        super().save(*args, **kwargs)

    def sealed_values(self) -> dict[str, Any]:
        fields = (field for field in self._meta.concrete_fields if field.name not in ("id", "hash"))
        return {field.name: field.value_from_object(self) for field in fields}

    def expected_hash(self) -> str:
        return digest(self.sealed_values())
