from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.rules import display
from payroll.rules.statutory import FIGURES, Figure, read_value
from people.models import Company


class StatutoryRow(models.Model):
    """A figure that an administrator added to the shipped tables."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    name = models.CharField(max_length=40)
    applies_from = models.DateField(_("Applies from"))
    value = models.JSONField()
    source = models.CharField(_("Legal source"), max_length=200)

    class Meta:
        ordering = ["applies_from", "pk"]
        verbose_name = _("Statutory figure")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "name", "applies_from"],
                name="statutory_row_once",
                violation_error_message=_(
                    "This figure already has an added row for that date. Delete it first."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{gettext(FIGURES[self.name][1])}, {display.day(self.applies_from)}"

    @property
    def figure(self) -> Figure:
        return Figure(self.name, self.applies_from, read_value(self.name, self.value), self.source)
