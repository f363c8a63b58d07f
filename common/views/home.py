from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _

from common import registry, selectors
from common.access import PUBLIC, SIGNED_IN
from common.views.base import Endpoint, Page

YEAR_IN_SECONDS = 365 * 24 * 3600


class Home(Page):
    roles = SIGNED_IN
    template_name = "common/home.html"
    title = _("Home")

    def get_context(self) -> dict[str, Any]:
        panels = [provider(self.viewer) for provider in registry.home_panels if self.viewer.current]
        return {
            "to_dos": selectors.to_dos(self.viewer),
            "panels": sorted(filter(None, panels), key=lambda panel: panel.order),
        }


class Search(Page):
    roles = SIGNED_IN
    template_name = "common/search.html"
    title = _("Search")

    def get_context(self) -> dict[str, Any]:
        text = self.request.GET.get("q", "").replace("\0", "").strip()[:100]
        providers = registry.searches if text and self.viewer.current else []
        return {"text": text, "hits": [hit for provider in providers for hit in provider(self.viewer, text)]}


class SwitchLanguage(Endpoint):
    roles = PUBLIC

    def post(self, request: HttpRequest) -> HttpResponseBase:
        back = request.POST.get("next", "")
        safe = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        response = redirect(back if safe else "common:home")
        if (language := request.POST.get("language", "")) in dict(settings.LANGUAGES):
            response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, YEAR_IN_SECONDS, samesite="Lax")
        return response
