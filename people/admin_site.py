"""The admin, for master data in bulk. It admits roles in a company, never Django's staff flag."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, reverse
from django.utils.translation import gettext_lazy as _

from common.access import Role, viewer_of


class CompanyAdminSite(admin.AdminSite):
    roles = (Role.ADMINISTRATOR, Role.HR_CLERK, Role.AUDITOR)
    site_header = site_title = "Quy Chế"
    index_title = _("Master data")
    index_template = "sheets/admin_index.html"
    final_catch_all_view = False

    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        """Libraries register their own models, such as groups and one-time-code secrets. None is admitted."""
        if hasattr(admin_class, "data"):
            super().register(model_or_iterable, admin_class, **options)

    def get_urls(self) -> list[URLResolver | URLPattern]:
        kept = ("index", "login", "logout", "app_list")
        return [url for url in super().get_urls() if isinstance(url, URLResolver) or url.name in kept]

    def has_permission(self, request: HttpRequest) -> bool:
        viewer = viewer_of(request)
        return viewer is not None and viewer.has(*self.roles)

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Django sends here whoever it does not admit."""
        if viewer_of(request) is None:
            return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
        if not self.has_permission(request):
            raise PermissionDenied
        return redirect("admin:index")

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        return self.index(request)

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        tables = [
            (model._meta, pages.get_queryset(request).count())
            for model, pages in self._registry.items()
            if pages.has_view_permission(request)
        ]
        return super().index(request, {"tables": tables})
