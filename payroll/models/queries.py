from datetime import date

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common import clock
from payroll.models.payslips import Payslip


class PayQuery(models.Model):
    """An employee's question about one line of an approved payslip."""

    # The database still guards the key. With no cascade to look for, a draft's payslips go in one query.
    payslip = models.ForeignKey(Payslip, models.DO_NOTHING, related_name="queries")
    line = models.PositiveSmallIntegerField()
    question = models.TextField(_("Your question"), max_length=2000)
    asked_at = models.DateTimeField(default=clock.now)
    answer = models.TextField(_("The answer"), max_length=2000, blank=True)
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("Question about a payslip")

    def __str__(self) -> str:
        return str(self.payslip)

    @property
    def asked_on(self) -> date:
        return timezone.localdate(self.asked_at)
