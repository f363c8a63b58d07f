from django.conf import settings
from django.db import models

from common import clock


class SignInCode(models.Model):
    """Lets its holder choose the account's password, once. Only the code's hash is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="sign_in_codes")
    digest = models.CharField(max_length=64, unique=True)
    issued_at = models.DateTimeField(default=clock.now)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.user)
