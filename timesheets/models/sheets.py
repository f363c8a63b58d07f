from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.rules import display
from people.models import Company, Department, Person
from timesheets.rules.cells import Layer, Place


class PersonMonth(models.Model):
    """One person's month. Each layer is a packed row of cells, one a day: see `rules.cells`."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="timesheet_months")
    month = models.DateField(db_index=True)
    marks = models.TextField(blank=True)
    overtime = models.TextField(blank=True)
    night_overtime = models.TextField(blank=True)
    night_shift = models.TextField(blank=True)
    # Goes up with every write, so that a month's sum tells whether anything in it changed.
    revision = models.PositiveIntegerField(default=1)
    changed_by = models.CharField(max_length=150, blank=True)

    class Meta:
        verbose_name = _("Timesheet")
        constraints = [
            models.UniqueConstraint(fields=["person", "month"], name="one_timesheet_row_a_month"),
            models.CheckConstraint(condition=models.Q(month__day=1), name="timesheet_month_is_first_day"),
        ]

    def __str__(self) -> str:
        return f"{self.person}, {display.month(self.month)}"


class OwnEntry(models.Model):
    """What someone entered in their own row. It reaches `PersonMonth` when a colleague confirms it."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="own_entries")
    day = models.DateField()
    layer = models.CharField(max_length=20)
    text = models.CharField(max_length=6, blank=True)
    # A refused entry stays, to tell its author why, until the cell is entered again.
    refused_because = models.TextField(blank=True)

    class Meta:
        ordering = ["day", "layer"]
        constraints = [
            models.UniqueConstraint(fields=["person", "day", "layer"], name="one_own_entry_a_cell")
        ]

    def __str__(self) -> str:
        return f"{self.person}, {display.day(self.day)}"

    @property
    def place(self) -> Place:
        return self.person_id, self.day, Layer(self.layer)


class Submission(models.Model):
    """A department's month, handed to the clerk. Sending it back clears `submitted_at`."""

    department = models.ForeignKey(Department, models.CASCADE, related_name="timesheet_submissions")
    month = models.DateField()
    submitted_at = models.DateTimeField(null=True, blank=True)
    submitted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    returned_because = models.TextField(blank=True)

    class Meta:
        verbose_name = _("Timesheet")
        constraints = [models.UniqueConstraint(fields=["department", "month"], name="one_submission_a_month")]

    def __str__(self) -> str:
        return f"{self.department}, {display.month(self.month)}"


class PunchLog(models.Model):
    """The shifts read from a time clock's file for one department, until the timekeeper confirms them."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="punch_logs")
    department = models.ForeignKey(Department, models.CASCADE, related_name="punch_logs")
    month = models.DateField()
    filename = models.CharField(max_length=255)
    # By person id: [first punch, last punch] for each shift, as ISO text.
    shifts = models.JSONField()
    # Numbers in the file that belong to nobody in the company.
    unknown_numbers = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["department", "month"], name="one_open_punch_log")]

    def __str__(self) -> str:
        return self.filename
