from datetime import timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

UPLOAD_LIFETIME = timedelta(hours=2)


class UploadQuerySet(models.QuerySet["Upload"]):
    def current(self) -> "UploadQuerySet":
        return self.filter(received_at__gt=timezone.now() - UPLOAD_LIFETIME)

    def expired(self) -> "UploadQuerySet":
        return self.filter(received_at__lte=timezone.now() - UPLOAD_LIFETIME)


class Upload(models.Model):
    """A file between its arrival and its import. It may hold pay, so it is its sender's alone and soon goes."""

    company = models.ForeignKey("people.Company", models.CASCADE, related_name="+")
    uploader = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    importer = models.CharField(max_length=100)
    filename = models.CharField(max_length=255)
    content = models.BinaryField()
    # The importer's options as they were typed, and the corrections made on the screen.
    options = models.JSONField(default=dict)
    choices = models.JSONField(default=dict)
    # Real time, not the business clock.
    received_at = models.DateTimeField(default=timezone.now)

    objects = UploadQuerySet.as_manager()

    class Meta:
        verbose_name = _("File awaiting import")

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("sheets:review", args=[self.pk])


class Habits(models.Model):
    """How a company's files for one importer are to be read, from the corrections made to earlier ones."""

    company = models.ForeignKey("people.Company", models.CASCADE, related_name="+")
    importer = models.CharField(max_length=100)
    columns = models.JSONField(default=dict)
    symbols = models.JSONField(default=dict)
    sheet = models.CharField(max_length=255, blank=True)
    encoding = models.CharField(max_length=10, blank=True)

    class Meta:
        verbose_name = _("Remembered file layout")
        constraints = [models.UniqueConstraint(fields=["company", "importer"], name="one_habit_an_importer")]

    def __str__(self) -> str:
        return self.importer
