"""Where a year stands, and who does what next."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from common import clock
from common.access import Role
from common.rules.messages import N_, Message, Refusal
from common.wording import phrase
from payyear.models import Body, PayYear, Plan, Result, Reviewed, Settlement, Status
from payyear.selectors import years
from payyear.selectors.recoveries import open_recoveries, paid_until
from payyear.selectors.runs import opening_needed
from payyear.selectors.settlements import compute_settlement, differs_from_last

STAGES = (
    pgettext_lazy("pay year", "Plan"),
    pgettext_lazy("pay year", "Advances"),
    pgettext_lazy("pay year", "Results"),
    pgettext_lazy("pay year", "Approval"),
    pgettext_lazy("pay year", "Settlement"),
    pgettext_lazy("pay year", "Close"),
)


@dataclass(frozen=True)
class Next:
    key: str
    role: Role
    title: str
    url: str
    due: date | None = None
    detail: str = ""


class Progress:
    def __init__(self, pay_year: PayYear) -> None:
        self.pay_year = pay_year

    @cached_property
    def plan(self) -> Plan | None:
        return years.plan_in_force(self.pay_year)

    @cached_property
    def newest_plan(self) -> Plan | None:
        return self.pay_year.plans.last()

    @cached_property
    def newest_result(self) -> Result | None:
        return self.pay_year.results.last()

    @cached_property
    def settlements(self) -> list[Settlement]:
        return list(self.pay_year.settlements.all())

    @cached_property
    def passed(self) -> dict[Body, bool]:
        """For each body that must pass the newest approved results, whether it has."""
        result = self.newest_result
        if not result or not result.approved:
            return {}
        issued = set(years.issued_resolutions().filter(result=result).values_list("body", flat=True))
        return {body: body in issued for body in years.bodies_for(result)}

    @property
    def unsettled(self) -> list[Body]:
        result = self.newest_result
        done = {
            each.body for each in self.settlements if each.approved and result and each.result_id == result.pk
        }
        return [body for body in self.passed if body not in done]

    @property
    def stage(self) -> int:
        """An index into `STAGES`; past their end once the year is closed."""
        if self.pay_year.closed_on:
            return 6
        if not self.plan:
            return 0
        if not self.newest_result or self.newest_result.status == Status.DRAFT:
            return 2 if clock.today() > self.pay_year.last_day else 1
        if not self.passed or not all(self.passed.values()):
            return 3
        return 4 if self.unsettled or unfinished(self.pay_year) else 5

    def next_steps(self) -> list[Next]:
        pay_year, steps = self.pay_year, []
        if pay_year.closed_on:
            return []
        if self.newest_plan is None:
            title = phrase(_("Prepare the wage plan for {year}"), year=pay_year.year)
            steps.append(self._own("plan", title, "edit_plan", due=pay_year.first_day.replace(day=15)))
        else:
            steps += _proposal_steps(self.newest_plan)
        if not self.passed and (first_run := opening_needed(pay_year)):
            title = phrase(
                _("Enter what was paid in {year} before {month:month}"), year=pay_year.year, month=first_run
            )
            steps.append(self._own("opening", title, "opening"))
        if self.newest_result:
            steps += _proposal_steps(self.newest_result) if self.stage > 1 else []
        elif self.stage == 2:
            title = phrase(_("Enter the results of {year}"), year=pay_year.year)
            steps.append(self._own("result", title, "edit_result"))
        result = self.newest_result
        if result and result.approved and self.plan and result.plan_id != self.plan.pk:
            title = phrase(_("Correct the results of {year} for the revised plan"), year=pay_year.year)
            steps.append(self._own("result", title, "edit_result"))
        waiting = {each.body: each for each in self.settlements if not each.approved}
        steps += [review_step(each) for each in waiting.values()]
        for body in self.unsettled:
            if self.passed[body] and body not in waiting:
                title = phrase(
                    _("Prepare the settlement of {year}: {group}"), year=pay_year.year, group=body.label
                )
                url = f"{reverse('payyear:settle', args=[pay_year.pk])}?body={body}"
                steps.append(Next(f"payyear-settle-{pay_year.pk}-{body}", Role.ACCOUNTANT, title, url))
        if not steps and self.stage == 5:
            steps.append(
                self._own("close", phrase(_("Close the pay year {year}"), year=pay_year.year), "close")
            )
        return steps

    def _own(self, key: str, title: str, page: str, due: date | None = None) -> Next:
        pk = self.pay_year.pk
        return Next(f"payyear-{key}-{pk}", Role.ACCOUNTANT, title, reverse(f"payyear:{page}", args=[pk]), due)


def review_step(record: Reviewed) -> Next:
    key, url = f"payyear-{record._meta.model_name}-{record.pk}-review", record.get_absolute_url()
    if record.status == Status.SUBMITTED:
        return Next(key, Role.PAY_APPROVER, phrase(_("Review and approve: {record}"), record=record), url)
    title = phrase(_("Finish and submit: {record}"), record=record)
    return Next(key, Role.ACCOUNTANT, title, url, detail=record.returned_because)


def _proposal_steps(proposal: Plan | Result) -> list[Next]:
    if not proposal.approved:
        return [review_step(proposal)]
    drafted = proposal.resolutions.select_related("document").defer("document__text", "document__search_text")
    documents = {each.body: each.document for each in drafted}
    steps = []
    for body in years.bodies_for(proposal):
        key, document = f"payyear-{proposal._meta.model_name}-{proposal.pk}-{body}", documents.get(body)
        if document is None:
            url = reverse(f"payyear:{proposal._meta.model_name}_resolutions", args=[proposal.pk])
            steps.append(
                Next(
                    key,
                    Role.SECRETARY,
                    phrase(_("Draft the resolution again: {record}"), record=proposal),
                    url,
                )
            )
        elif not document.is_issued:
            title = phrase(_("Record the vote and issue the resolution: {record}"), record=proposal)
            steps.append(
                Next(
                    # The register's own key for a draft, so that the home page lists it once.
                    f"governance:draft:{document.pk}",
                    Role.SECRETARY,
                    title,
                    document.get_absolute_url(),
                    detail=document.get_body_display(),
                )
            )
    return steps


def unfinished(pay_year: PayYear) -> list[Message]:
    """Money still to be paid or recovered. A leaver's debt stays open, and does not hold the year."""
    faults = []
    if pay_year.settlements.filter(paid_on=None).exists():
        faults.append(Message(N_("A settlement is still to be approved, or paid through a run.")))
    if pay_year.distributions.filter(paid_on=None, kind__in=("interim", "reserve")).exists():
        faults.append(Message(N_("A shared pool is still to be approved, or paid through a run.")))
    if left := years.reserve_left(pay_year):
        faults.append(Message(N_("{left:dong} of the reserve is not paid out yet."), {"left": left}))
    debts = open_recoveries(pay_year.company).filter(line__settlement__pay_year=pay_year)
    if count := sum(paid_until(each) >= clock.today() for each in debts):
        faults.append(Message(N_("Overpayments still to recover: {count}."), {"count": count}))
    return faults


def outdated_settlements(pay_year: PayYear) -> list[Body]:
    """Groups whose advances have changed since they were settled, such as by a late timesheet correction."""
    found = []
    for body in Body:
        if last := years.settlements_of(pay_year, body).last():
            try:
                changed = differs_from_last(last, compute_settlement(last))
            except Refusal:
                changed = True
            found += [body] if changed else []
    return found


def closing_faults(pay_year: PayYear) -> list[Message]:
    progress = Progress(pay_year)
    if not progress.passed or progress.unsettled:
        return [Message(N_("Every group must be settled on the newest results before the year is closed."))]
    plan, result = progress.newest_plan, progress.newest_result
    if not plan or not result or result.plan_id != plan.pk:
        return [Message(N_("The plan has been revised since. Calculate the results again."))]
    template = N_(
        "Pay for this year has changed since it was settled. Prepare a further settlement: {group}."
    )
    outdated = [Message(template, {"group": str(body.label)}) for body in outdated_settlements(pay_year)]
    return [*unfinished(pay_year), *outdated]
