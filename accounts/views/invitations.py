"""Giving employees their sign-in codes."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from accounts import selectors
from accounts.forms import InviteForm
from accounts.services import codes
from accounts.views.base import INVITERS, ShowsSlips
from common.views import Record
from common.views.base import Crumb
from common.wording import phrase
from people.models import Person

# What one page can draw and one printer run can hold.
MOST_AT_ONCE = 200


class InviteEmployees(ShowsSlips):
    roles = INVITERS
    title = _("Employees' sign-in")
    form_class = InviteForm
    submit_label = _("Open the accounts")

    def get_intro(self) -> str:
        template = _(
            "People with no account, or whose code ran out unused: {count:number}. Each gets a one-time code "
            "to print or send, and chooses their own password. Up to {most} are made at a time."
        )
        return phrase(template, count=selectors.to_invite(self.company).count(), most=MOST_AT_ONCE)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: InviteForm) -> HttpResponse:
        persons = list(selectors.to_invite(self.company, **form.cleaned_data)[:MOST_AT_ONCE])
        return self.show(codes.invite_employees(actor=self.actor, company=self.company, persons=persons))


class InvitePerson(Record[Person], ShowsSlips):
    roles = INVITERS
    queryset = Person.objects.select_related("user")
    title = _("Give a sign-in code")

    def get_crumbs(self) -> list[Crumb]:
        return [(self.record.full_name, self.record.get_absolute_url())]

    def submit(self, form: Any) -> HttpResponse:
        if user := self.record.user:
            return self.show([codes.issue_code(actor=self.actor, company=self.company, user=user)])
        return self.show(
            codes.invite_employees(actor=self.actor, company=self.company, persons=[self.record])
        )
