from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.rules import display
from people.models import Company
from timesheets.rules.cells import Layer
from timesheets.rules.marks import Mark, Meaning
from timesheets.rules.overtime import Limits

MEANINGS = {
    Meaning.WORK.value: _("At work"),
    Meaning.TRIP.value: _("Business trip"),
    Meaning.MEETING.value: _("Meeting or study"),
    Meaning.ANNUAL_LEAVE.value: _("Annual leave"),
    Meaning.PERSONAL_LEAVE.value: _("Paid personal leave"),
    Meaning.IN_LIEU.value: _("Time off in lieu"),
    Meaning.HOLIDAY.value: _("Holiday"),
    Meaning.SICK.value: _("Sick leave"),
    Meaning.CHILD_SICK.value: _("Caring for a sick child"),
    Meaning.MATERNITY.value: _("Maternity leave"),
    Meaning.ACCIDENT.value: _("Treatment after a work accident"),
    Meaning.STOPPAGE.value: _("Stoppage, the employer's fault"),
    Meaning.STOPPAGE_OUTSIDE.value: _("Stoppage, outside causes"),
    Meaning.STOPPAGE_OWN.value: _("Stoppage, the worker's own fault"),
    Meaning.UNPAID.value: _("Unpaid leave"),
}

LAYER_NAMES = {
    Layer.MARKS: _("Day marks"),
    Layer.OVERTIME: _("Overtime by day"),
    Layer.NIGHT_OVERTIME: _("Overtime at night"),
    Layer.NIGHT_SHIFT: _("Night shift hours"),
}


class Symbol(models.Model):
    company = models.ForeignKey(Company, models.PROTECT, related_name="symbols", verbose_name=_("Company"))
    text = models.CharField(
        _("Timesheet symbol"),
        max_length=6,
        validators=[RegexValidator(r"^[^|\s]+\Z", _("A symbol has no spaces and no vertical bar."))],
    )
    name = models.CharField(_("Name"), max_length=100)
    meaning = models.CharField(_("Counts as"), max_length=20, choices=MEANINGS)
    other_half = models.CharField(
        _("The other half of the day counts as"),
        max_length=20,
        choices=MEANINGS,
        blank=True,
        help_text=_("Only for a half-day symbol, such as P/2."),
    )
    spellings = models.CharField(
        _("Other spellings"),
        max_length=200,
        blank=True,
        help_text=_("Read as this symbol when typed or imported. Put spaces between them: + 1"),
    )
    key = models.CharField(
        _("Key in the grid"),
        max_length=1,
        blank=True,
        validators=[RegexValidator(r"^[!-~]\Z", _("Use one unaccented letter, digit or sign."))],
        help_text=_("One key press enters the symbol."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("Timesheet symbol")
        verbose_name_plural = _("Timesheet symbols")
        constraints = [
            models.UniqueConstraint(fields=["company", "text"], name="symbol_once"),
            models.UniqueConstraint(
                fields=["company", "key"], condition=~models.Q(key=""), name="symbol_key_once"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.text} – {self.name}"

    @property
    def mark(self) -> Mark:
        return Mark(self.text, Meaning(self.meaning), Meaning(self.other_half) if self.other_half else None)


class OvertimeLimit(models.Model):
    """A change in the law, or a move to the 300-hour list, adds a row."""

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="overtime_limits", verbose_name=_("Company")
    )
    start = models.DateField(_("From"))
    working_day = models.PositiveSmallIntegerField(
        _("Hours on a working day"), default=Limits.working_day, validators=[MaxValueValidator(24)]
    )
    day_off = models.PositiveSmallIntegerField(
        _("Hours on a day off"), default=Limits.day_off, validators=[MaxValueValidator(24)]
    )
    month = models.PositiveSmallIntegerField(_("Hours a month"), default=Limits.month)
    year = models.PositiveSmallIntegerField(
        _("Hours a year"), default=Limits.year, help_text=_("200; 300 in the sectors that the law lists.")
    )
    basis = models.CharField(_("Basis"), max_length=200)

    class Meta:
        ordering = ["start"]
        verbose_name = _("Overtime limits")
        verbose_name_plural = _("Overtime limits")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "start"],
                name="overtime_limit_once",
                violation_error_message=_("Other limits already start on that day."),
            )
        ]

    def __str__(self) -> str:
        return f"{_('Overtime limits')} {display.day(self.start)}"

    @property
    def limits(self) -> Limits:
        return Limits(self.start, self.working_day, self.day_off, self.month, self.year)
