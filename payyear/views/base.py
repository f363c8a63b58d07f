"""What the pay year's pages share, and the pages that approve, return and discard any prepared record."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.access import PAY_READERS, Role
from common.forms import ReasonForm
from common.models import Job
from common.views import Action, FormPage, Page, Record
from common.views.base import Crumb
from common.wording import phrase
from payyear import tasks
from payyear.models import (
    Appropriation,
    Distribution,
    PayYear,
    Plan,
    Policy,
    Result,
    Reviewed,
    Settlement,
    Status,
)
from payyear.selectors.runs import opening_needed
from payyear.services import pools, proposals, review, settings, settlements

# The secretary follows a year by its totals.
FOLLOWERS = (*PAY_READERS, Role.SECRETARY)
ACCOUNTANT = (Role.ACCOUNTANT,)


@dataclass(frozen=True)
class Figure:
    """A line of a summary, which opens on its working."""

    label: StrOrPromise
    value: int | None
    steps: Sequence[Any] = ()
    money: bool = True
    total: bool = False


def url(name: str, record: Any = None) -> str:
    return reverse(f"payyear:{name}", args=[record.pk] if record else [])


def year_crumbs(pay_year: PayYear) -> list[Crumb]:
    return [(_("Pay years"), url("years")), (str(pay_year), pay_year.get_absolute_url())]


def crumbs_above(record: Reviewed) -> list[Crumb]:
    if isinstance(record, Policy):
        return [(_("Pay-year settings"), url("settings"))]
    return year_crumbs(getattr(record, "pay_year"))  # noqa: B009


def crumbs_through(record: Reviewed) -> list[Crumb]:
    return [*crumbs_above(record), (str(record), record.get_absolute_url())]


def opening_warning(record: Result | Settlement) -> str:
    first_run = None if record.approved else opening_needed(record.pay_year)
    template = _(
        "The first pay run is {month:month}, and nothing is entered as paid before it. The earlier months would be "
        "paid again. On the year's page, the accountant chooses “Paid before the first run”."
    )
    return phrase(template, month=first_run) if first_run else ""


def review_actions(page: Page, record: Reviewed) -> list[Action]:
    name = record._meta.model_name
    if record.approved:
        return []
    actions = [Action(_("Discard this draft"), url(f"{name}_discard", record), "trash", minor=True)]
    if record.status == Status.SUBMITTED and page.viewer.has(Role.PAY_APPROVER):
        actions.append(Action(_("Return to the accountant"), url(f"{name}_return", record), "arrow-back-up"))
        if page.actor.pk not in record.preparers:
            approve = f"{url(f'{name}_approve', record)}?seen={record.expected_hash()}"
            actions.append(Action(_("Approve"), approve, "check", primary=True))
    return actions


class StepPage(FormPage):
    """A form whose service may read the whole year."""

    roles: Sequence[str] = ACCOUNTANT

    def perform(self, step: Callable[..., Any], /, **arguments: Any) -> str | HttpResponseBase:
        then = self.get_crumbs()[-1][1]
        outcome = tasks.perform(step, self.actor, self.company, str(self.get_title()), then, **arguments)
        return redirect(outcome) if isinstance(outcome, Job) else outcome


class YearForm(Record[PayYear], StepPage):
    queryset = PayYear.objects.all()

    def get_crumbs(self) -> list[Crumb]:
        return year_crumbs(self.record)


class RecordForm(Record[Any], StepPage):
    """On a prepared record. The URL gives its `queryset`."""

    queryset: Any = None

    def get_subtitle(self) -> StrOrPromise:
        return str(self.record)

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_through(self.record)


RESOLVED = _(
    "Its figures are frozen, and the resolution is drafted for the secretary. It takes effect once that is issued."
)
# By model: the service, the name of its argument, and what approval does.
APPROVALS: Mapping[type[Reviewed], tuple[Callable[..., Any], str, StrOrPromise]] = {
    Policy: (
        settings.approve_policy,
        "policy",
        _("Plans and results calculated from now on use these settings."),
    ),
    Plan: (proposals.approve_proposal, "proposal", RESOLVED),
    Result: (proposals.approve_proposal, "proposal", RESOLVED),
    Settlement: (
        settlements.approve_settlement,
        "settlement",
        _(
            "The next pay run pays and taxes the top-ups, and each overpayment opens a recovery. This cannot be undone."
        ),
    ),
    Appropriation: (
        pools.approve_appropriation,
        "appropriation",
        _("The amounts enter the funds' ledgers today."),
    ),
    Distribution: (
        pools.approve_pool,
        "distribution",
        _("The next pay run pays and taxes each share. This cannot be undone."),
    ),
}


class Approve(RecordForm):
    roles = (Role.PAY_APPROVER,)
    title = submit_label = _("Approve")
    done_message = _("It is approved.")

    def get_intro(self) -> StrOrPromise:
        return APPROVALS[type(self.record)][2]

    def submit(self, form: Any) -> str | HttpResponseBase:
        step, name, _intro = APPROVALS[type(self.record)]
        return self.perform(step, seen=self.request.GET.get("seen"), **{name: self.record})


class SendBack(RecordForm):
    roles = (Role.PAY_APPROVER,)
    form_class = ReasonForm
    title = submit_label = _("Return to the accountant")

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(review.send_back, record=self.record, **form.cleaned_data)


class Discard(RecordForm):
    title = submit_label = _("Discard this draft")
    done_message = _("Deleted.")
    dangerous = True

    def get_intro(self) -> StrOrPromise:
        return phrase(_("{record} will be deleted. Nothing that is approved changes."), record=self.record)

    def submit(self, form: Any) -> str:
        back = crumbs_above(self.record)[-1][1]
        review.discard(actor=self.actor, record=self.record)
        return back
