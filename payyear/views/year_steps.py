"""Starting, closing and reopening a year; its opening figures and its deadlines."""

from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import APPROVER
from common.forms import ReasonForm
from common.views.base import Crumb
from payyear.forms import years as forms
from payyear.models import PayYear
from payyear.services import years as services
from payyear.views.base import StepPage, YearForm, link


class StartYear(StepPage):
    title = submit_label = _("Start a pay year")
    form_class = forms.YearForm

    def get_crumbs(self) -> list[Crumb]:
        return [(_("Pay years"), link("years"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        newest = PayYear.objects.filter(company=self.company).first()
        return {"initial": {"year": newest.year + 1 if newest else clock.today().year}}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.start_year, company=self.company, **form.cleaned_data)


class Opening(YearForm):
    title = _("Paid before the first run")
    intro = _(
        "Only for the year in which the company starts to use Quy Chế: what it had already paid for that year, before tax. "
        "Import the timesheets of those months too, so that headcount and days worked are complete."
    )
    form_class = forms.OpeningForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"pay_year": self.record}

    def submit(self, form: Any) -> str | HttpResponseBase:
        wages, charge = form.cleaned_data["wages"], form.cleaned_data["charge"]
        return self.perform(
            services.set_opening, pay_year=self.record, wages=wages, charge=charge, advances=form.advances()
        )


class Extend(YearForm):
    title = _("Set a new deadline")
    intro = _(
        "Only an issued decision or resolution can move a deadline, even one that was already past when it arose."
    )
    form_class = forms.ExtensionForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.extend_deadline, pay_year=self.record, **form.cleaned_data)


class Close(YearForm):
    title = submit_label = _("Close the year")
    intro = _(
        "Everything must be settled, paid and recovered. A leaver's debt stays open, and stays on the home page."
    )

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.close_year, pay_year=self.record)


class Reopen(YearForm):
    roles = APPROVER
    title = submit_label = _("Reopen the year")
    intro = _(
        "The accountant can then correct the results. That gives a further settlement, and changes no earlier one."
    )
    form_class = ReasonForm

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(services.reopen_year, pay_year=self.record, **form.cleaned_data)


class Remove(YearForm):
    title = submit_label = _("Remove this year")
    intro = _("For a year that was started by mistake, and has no plan yet.")
    done_message = _("Deleted.")
    dangerous = True

    def submit(self, form: Any) -> str:
        services.remove_year(actor=self.actor, pay_year=self.record)
        return link("years")
