from django.db import models
from django.utils.translation import gettext_lazy as _

from common import clock
from common.rules import display
from people.models import Company


class ParallelSheet(models.Model):
    """A month's figures as the company worked them out. It belongs to the month, so it outlives a draft run."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    month = models.DateField()
    uploaded_at = models.DateTimeField(default=clock.now)
    # The keys of the figures that the file had columns for.
    columns = models.JSONField()
    # Each has `person` (None for someone unknown here), `code`, `name` and `figures`.
    rows = models.JSONField()

    class Meta:
        verbose_name = _("The company's own payroll sheet")
        constraints = [
            models.UniqueConstraint(fields=["company", "month"], name="one_parallel_sheet_a_month")
        ]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {display.month(self.month)}"
