import time
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts import selectors
from common.access import Viewer, viewer_of
from common.middleware import Handler

LAST_SEEN = "last_seen"
# Noting every request would make every read a write.
SECONDS_BETWEEN_NOTES = 60


def session_guard(get_response: Handler) -> Handler:
    """Signs out an idle user, and holds back one who still owes their second factor."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        viewer = viewer_of(request)
        detour = viewer and (_sign_out_if_idle(request) or _ask_for_second_factor(request, viewer))
        return detour or get_response(request)

    return middleware


def _sign_out_if_idle(request: HttpRequest) -> HttpResponse | None:
    now, last_seen = int(time.time()), request.session.get(LAST_SEEN)
    if last_seen and now - last_seen > settings.IDLE_SIGN_OUT.total_seconds():
        logout(request)
        messages.info(request, _("You were away for a while, so you were signed out."))
        return redirect_to_login(request.get_full_path())
    if not last_seen or now - last_seen >= SECONDS_BETWEEN_NOTES:
        request.session[LAST_SEEN] = now
    return None


def _ask_for_second_factor(request: HttpRequest, viewer: Viewer) -> HttpResponse | None:
    if getattr(request.user, "otp_device", None):
        return None
    if selectors.second_factor(viewer.user):
        page = reverse("accounts:second_step")
    elif selectors.needs_second_factor(viewer):
        page = reverse("accounts:add_second_factor")
    else:
        return None
    if request.path in (page, reverse("accounts:sign_out"), reverse("common:language")):
        return None
    return redirect(f"{page}?{urlencode({'next': request.get_full_path()})}")
