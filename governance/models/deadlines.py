from django.conf import settings
from django.db import models


class Subscription(models.Model):
    """How one user follows their deadlines outside the product."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # Of the secret in the feed's address. The secret itself is shown once and never stored.
    token_hash = models.CharField(max_length=64, blank=True, db_index=True)
    wants_digest = models.BooleanField(default=True)
    digest_sent_on = models.DateField(null=True, blank=True)

    def __str__(self) -> str:
        return str(self.user)
