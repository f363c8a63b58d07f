"""The admin, for master data in bulk. It admits roles in a company, never Django's staff flag."""

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.access import Role, viewer_of


class CompanyAdminSite(admin.AdminSite):
    roles = (Role.ADMINISTRATOR, Role.HR_CLERK, Role.AUDITOR)
    site_header = site_title = "Quy Chế"
    index_title = _("Master data")

    def has_permission(self, request: HttpRequest) -> bool:
        viewer = viewer_of(request)
        return viewer is not None and viewer.has(*self.roles)
