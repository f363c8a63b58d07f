from django.db import models

from common import clock


class DemoMark(models.Model):
    """Its one row says that this database holds the demo, whose passwords are public."""

    loaded_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return "demo"


class Chore(models.Model):
    """The last day on which some worker took up a daily task."""

    name = models.CharField(max_length=50, unique=True)
    day = models.DateField()

    def __str__(self) -> str:
        return self.name


class Verification(models.Model):
    """One check of the audit chain, the stored files and each app's frozen records."""

    at = models.DateTimeField(default=clock.now)
    entries = models.PositiveBigIntegerField()
    last_hash = models.CharField(max_length=64, blank=True)
    files = models.PositiveBigIntegerField()
    chain_intact = models.BooleanField()
    fault_count = models.PositiveIntegerField()
    # The first few hundred, as sentences.
    faults = models.JSONField(default=list)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.at.isoformat()
