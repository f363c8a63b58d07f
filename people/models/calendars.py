from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.rules import display
from people.models.organisation import Company, NamedInCompany
from people.rules.calendar import Week

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
PARTS = [(Decimal("1.0"), _("Full day")), (Decimal("0.5"), _("Half day")), (Decimal("0.0"), _("Day off"))]


def _weekday(label: StrOrPromise, default: str) -> models.DecimalField[Decimal, Decimal]:
    return models.DecimalField(label, max_digits=2, decimal_places=1, choices=PARTS, default=Decimal(default))


class Schedule(NamedInCompany):
    monday = _weekday(_("Monday"), "1.0")
    tuesday = _weekday(_("Tuesday"), "1.0")
    wednesday = _weekday(_("Wednesday"), "1.0")
    thursday = _weekday(_("Thursday"), "1.0")
    friday = _weekday(_("Friday"), "1.0")
    saturday = _weekday(_("Saturday"), "0.0")
    sunday = _weekday(_("Sunday"), "0.0")

    class Meta(NamedInCompany.Meta):
        ordering = ["pk"]
        verbose_name = _("Work schedule")
        verbose_name_plural = _("Work schedules")

    def clean(self) -> None:
        if not any(getattr(self, name) for name in WEEKDAYS):
            raise ValidationError(_("A schedule needs at least one working day."))

    @property
    def week(self) -> Week:
        return tuple(getattr(self, name).normalize() for name in WEEKDAYS)


class Holiday(models.Model):
    company = models.ForeignKey(Company, models.PROTECT, related_name="holidays", verbose_name=_("Company"))
    day = models.DateField(_("Date"))
    name = models.CharField(_("Name"), max_length=150)
    worked_instead = models.DateField(
        _("Worked instead on"),
        null=True,
        blank=True,
        help_text=_(
            "Only for a swap: the rest day that is worked in exchange. Leave it empty for a holiday."
        ),
    )

    class Meta:
        ordering = ["day"]
        verbose_name = _("Holiday")
        verbose_name_plural = _("Holidays")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "day"],
                name="holiday_once",
                violation_error_message=_("This date is already in the holiday calendar."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} {display.day(self.day)}"
