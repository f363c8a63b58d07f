"""A user's own password and second factor."""

from base64 import b32encode
from typing import Any

import django_otp
import segno
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from accounts import forms, selectors
from accounts.services import own
from common.access import SIGNED_IN
from common.views import FormPage
from common.views.base import local_address

PENDING_KEY = "second_factor_key"


class ChangePassword(FormPage):
    roles = SIGNED_IN
    title = _("Change my password")
    form_class = forms.ChangePasswordForm

    def submit(self, form: forms.ChangePasswordForm) -> str:
        current, password = form.cleaned_data["current"], form.cleaned_data["password"]
        own.change_password(user=self.actor, company=self.viewer.current, current=current, password=password)
        update_session_auth_hash(self.request, self.actor)
        return reverse("common:home")


class AddSecondFactor(FormPage):
    roles = SIGNED_IN
    title = _("Two-step sign-in")
    template_name = "accounts/add_second_factor.html"
    form_class = forms.TokenForm
    submit_label = _("Turn it on")

    def get_context(self) -> dict[str, Any]:
        device = TOTPDevice(user=self.actor, key=self.request.session.setdefault(PENDING_KEY, default_key()))
        return {
            "picture": segno.make(device.config_url).svg_data_uri(scale=4, light="white"),
            "app_link": device.config_url,
            "secret": b32encode(device.bin_key).decode(),
            "replacing": selectors.second_factor(self.actor) is not None,
            "required": selectors.needs_second_factor(self.viewer),
        }

    def submit(self, form: forms.TokenForm) -> str:
        key = self.request.session.get(PENDING_KEY) or default_key()
        token = form.cleaned_data["token"]
        device = own.add_second_factor(user=self.actor, company=self.viewer.current, key=key, token=token)
        django_otp.login(self.request, device)
        del self.request.session[PENDING_KEY]
        return local_address(self.request.GET.get("next", ""))


class SecondStep(FormPage):
    roles = SIGNED_IN
    title = _("Two-step sign-in")
    intro = _("Open the authenticator app on your phone. If you have lost the phone, ask your administrator.")
    template_name = "accounts/card_form.html"
    form_class = forms.TokenForm
    submit_label = _("Sign in")
    done_message = ""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return super().get(request) if selectors.second_factor(self.actor) else redirect("common:home")

    def submit(self, form: forms.TokenForm) -> str:
        device = own.verify_second_factor(user=self.actor, token=form.cleaned_data["token"])
        self.request.session.cycle_key()
        django_otp.login(self.request, device)
        return local_address(self.request.GET.get("next", ""))
