from django.db import models

from common import clock
from common.models.base import AppendOnlyModel


class StoredFile(AppendOnlyModel):
    """A file kept for good. It has no address of its own: the page that owns it serves it."""

    company = models.ForeignKey("people.Company", models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    file = models.FileField(max_length=255)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    stored_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return self.name

    def read(self) -> bytes:
        with self.file.open("rb") as stream:
            return stream.read()
