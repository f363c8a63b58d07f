"""The legal steps, as they are done."""

from datetime import date

from common import audit, clock
from common.access import Role
from common.models import Actor
from common.rules.messages import N_, Refusal
from common.transactions import service
from esop import hooks
from esop.models import Milestone, Programme
from esop.rules.deadlines import FOLLOWS, LegalStep
from esop.selectors.programmes import steps_done
from esop.services.programmes import reread
from governance.models import Document


@service
def record_step(
    *, actor: Actor, programme: Programme, step: LegalStep, day: date, reference: str = ""
) -> None:
    """Recording a step again corrects its date. A step that was late is recorded as it was, and shows as late."""
    reread(actor, programme, Role.SECRETARY, even_if_closed=True)
    if step == LegalStep.ENDED:
        raise Refusal(N_("This step is recorded when the programme is closed."))
    if day > clock.today():
        raise Refusal(N_("This date is still to come."), field="day")
    done = steps_done(programme)
    if programme.payment_ended_on:
        done[LegalStep.ENDED] = programme.payment_ended_on
    if earlier := FOLLOWS.get(step):
        if earlier not in done:
            raise Refusal(N_("Record this step first: {step:label}."), step=earlier)
        if day < done[earlier]:
            raise Refusal(
                N_("This cannot come before “{step:label}” on {day:date}."),
                field="day",
                step=earlier,
                day=done[earlier],
            )
    for later, before in FOLLOWS.items():
        if before == step and done.get(later, day) < day:
            raise Refusal(
                N_("This cannot come after “{step:label}” on {day:date}."),
                field="day",
                step=later,
                day=done[later],
            )
    milestone = programme.milestones.filter(step=step).first() or Milestone(
        programme=programme, step=step.value
    )
    milestone.day, milestone.reference = day, reference
    audit.save(actor=actor, company=programme.company, instance=milestone)
    if step == LegalStep.LISTED and programme.listed_on != day:
        programme.listed_on = day
        audit.save(actor=actor, company=programme.company, instance=programme)
        for hook in hooks.programme_listed:
            hook(actor, programme)


def record_listing(*, actor: Actor, programme: Programme, day: date) -> None:
    """The day the shares were listed, from which some programmes count the lock-up."""
    record_step(actor=actor, programme=programme, step=LegalStep.LISTED, day=day)


def report_issued(actor: Actor, document: Document) -> None:
    """Issuing the report of the result ticks its step. The secretary may still correct the date."""
    programme = Programme.objects.filter(result_report=document).first()
    if programme and programme.payment_ended_on and LegalStep.REPORTED not in steps_done(programme):
        day = max(document.signed_on or clock.today(), programme.payment_ended_on)
        milestone = Milestone(
            programme=programme, step=LegalStep.REPORTED.value, day=day, reference=document.number
        )
        audit.save(actor=actor, company=programme.company, instance=milestone)
