"""Giving out sign-in codes."""

from collections.abc import Sequence
from typing import Any

import segno
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from accounts.forms import InviteForm
from accounts.mail import mail_slips
from accounts.services import codes
from common.access import Role
from common.views import FormPage, Record
from common.views.base import Crumb
from common.wording import phrase
from people import selectors
from people.models import Person

INVITERS = (Role.HR_CLERK, Role.ADMINISTRATOR)
# What one page can draw and one printer run can hold.
MOST_AT_ONCE = 200


class ShowsSlips(FormPage):
    submit_label = _("Make the code")

    def show(self, slips: Sequence[codes.Slip]) -> HttpResponse:
        """The answer to the POST itself: the codes are stored only as hashes, and cannot be shown again."""
        links = [self.request.build_absolute_uri(slip.path) for slip in slips]
        pictures = [segno.make(link, mask=0).svg_data_uri(scale=3, border=1, light="white") for link in links]
        self.template_name = "accounts/slips.html"
        return self.respond(
            title=_("Sign-in codes"),
            slips=list(zip(slips, links, pictures, strict=True)),
            mailed=mail_slips(slips),
            site=self.request.build_absolute_uri("/"),
        )


class InviteEmployees(ShowsSlips):
    roles = INVITERS
    title = _("Employees' sign-in")
    form_class = InviteForm
    submit_label = _("Open the accounts")

    def waiting(self) -> QuerySet[Person]:
        return selectors.directory(self.company).filter(user=None)

    def get_intro(self) -> str:
        template = _(
            "People with no account: {count:number}. Each gets a one-time code to print or send, "
            "and chooses their own password. Up to {most} are made at a time."
        )
        return phrase(template, count=self.waiting().count(), most=MOST_AT_ONCE)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: InviteForm) -> HttpResponse:
        persons = self.waiting()
        if department := form.cleaned_data["department"]:
            persons = persons.filter(latest_department=department.pk)  # type: ignore[misc]
        return self.show(
            codes.invite_employees(
                actor=self.actor, company=self.company, persons=list(persons[:MOST_AT_ONCE])
            )
        )


class InvitePerson(Record[Person], ShowsSlips):
    roles = INVITERS
    queryset = Person.objects.select_related("user")
    title = _("Give a sign-in code")
    intro = _("With the code they choose a new password. Any earlier code stops working.")

    def get_crumbs(self) -> list[Crumb]:
        return [(self.record.full_name, self.record.get_absolute_url())]

    def submit(self, form: Any) -> HttpResponse:
        if user := self.record.user:
            return self.show([codes.issue_code(actor=self.actor, company=self.company, user=user)])
        return self.show(
            codes.invite_employees(actor=self.actor, company=self.company, persons=[self.record])
        )
