import hashlib
import json
from datetime import UTC

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.models.base import AppendOnlyModel


class AuditEntry(AppendOnlyModel):
    """Who did what and why. Each entry's hash covers the hash before it."""

    sequence = models.PositiveBigIntegerField(_("No."), unique=True)
    at = models.DateTimeField(_("Time"))
    company = models.ForeignKey("people.Company", models.PROTECT, null=True, related_name="+")
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(_("Done by"), max_length=150, blank=True)
    # An English catalogue entry, translated when shown.
    action = models.CharField(_("Action"), max_length=200)
    subject_type = models.CharField(max_length=100, blank=True)
    subject_id = models.CharField(max_length=40, blank=True)
    subject = models.TextField(_("Record"), blank=True)
    reason = models.TextField(_("Reason"), blank=True)
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    previous_hash = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)
    # Made from the actor, the subject and the reason, which the hash covers.
    search_text = models.TextField(blank=True, editable=False)

    class Meta:
        ordering = ["-sequence"]
        indexes = [
            models.Index(fields=["subject_type", "subject_id"], name="audit_by_subject"),
            # Counting and listing the kinds of entry then read no rows, which hold whole records.
            models.Index(fields=["action", "subject_type", "company", "subject_id"], name="audit_by_action"),
        ]
        verbose_name = _("Audit entry")

    def __str__(self) -> str:
        return f"#{self.sequence}"

    def expected_hash(self) -> str:
        content = [
            self.previous_hash,
            self.sequence,
            self.at.astimezone(UTC).isoformat(),
            self.company_id,
            self.actor_id,
            self.actor_name,
            self.action,
            self.subject_type,
            self.subject_id,
            self.subject,
            self.reason,
            self.before,
            self.after,
        ]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
