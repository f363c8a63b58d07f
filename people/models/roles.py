from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.access import Role
from people.models.organisation import Company, Department


class RoleGrant(models.Model):
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="grants", verbose_name=_("User account")
    )
    company = models.ForeignKey(Company, models.PROTECT, related_name="grants", verbose_name=_("Company"))
    role = models.CharField(
        _("Role"), max_length=20, choices=[choice for choice in Role.choices if choice[0] != Role.EMPLOYEE]
    )
    department = models.ForeignKey(
        Department, models.PROTECT, null=True, blank=True, related_name="grants", verbose_name=_("Department")
    )

    class Meta:
        verbose_name = _("Role")
        verbose_name_plural = _("Roles")
        constraints = [
            models.UniqueConstraint(
                fields=["user", "company", "role"], condition=models.Q(department=None), name="role_once"
            ),
            models.UniqueConstraint(fields=["user", "department"], name="timekeeper_once"),
            models.CheckConstraint(
                condition=models.Q(role=Role.TIMEKEEPER, department__isnull=False)
                | (~models.Q(role=Role.TIMEKEEPER) & models.Q(department=None)),
                name="only_timekeepers_have_departments",
                violation_error_message=_("A timekeeper needs a department, and no other role takes one."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()}"
