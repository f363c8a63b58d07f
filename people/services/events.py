"""Departures, resignations and discipline."""

from datetime import date

from common import audit
from common.access import Role
from common.models import Actor
from common.rules.messages import N_, Refusal
from common.transactions import service
from people import hooks
from people.access import refuse_own_pay, require_role
from people.models import Appointment, Contract, PersonEvent


@service
def record_event(*, actor: Actor, event: PersonEvent) -> PersonEvent:
    """A departure ends the person's contract and appointments on its day."""
    company = event.person.company
    require_role(actor, company, Role.HR_CLERK)
    refuse_own_pay(actor, event.person)
    event.full_clean()
    if event.is_departure:
        _end_employment(actor, event)
    audit.save(actor=actor, company=company, instance=event)
    for hook in hooks.event_recorded:
        hook(actor, event)
    return event


def _end_employment(actor: Actor, event: PersonEvent) -> None:
    person = event.person
    if person.events.departures().filter(day=event.day).exists():
        raise Refusal(N_("A departure is already recorded for that day. Withdraw it first."), field="day")
    contracts = Contract.objects.filter(person=person)
    if later := contracts.filter(start__gt=event.day).first():
        template = N_("This person has a contract that starts later, on {start:date}. Delete it first.")
        raise Refusal(template, field="day", start=later.start)
    running = [*contracts.on(event.day), *Appointment.objects.filter(person=person).on(event.day)]
    if not running:
        raise Refusal(N_("This person has no contract or appointment on that day."), field="day")
    for period in running:
        event.shortened[f"{period._meta.model_name}:{period.pk}"] = period.end and period.end.isoformat()
        period.end = event.day
        audit.save(actor=actor, company=person.company, instance=period)


@service
def withdraw_event(*, actor: Actor, event: PersonEvent, reason: str) -> None:
    """For an event recorded by mistake, or a resignation taken back. A departure's dates are put back."""
    person = event.person
    require_role(actor, person.company, Role.HR_CLERK)
    refuse_own_pay(actor, person)
    if not PersonEvent.objects.filter(pk=event.pk).exists():
        raise Refusal(N_("This has already been withdrawn."))
    if event.is_departure and person.contracts.filter(start__gt=event.day).exists():
        raise Refusal(N_("This person has been hired again since. Delete the later contract first."))
    for hook in hooks.event_withdrawn:
        hook(actor, event)
    for key, end in event.shortened.items():
        periods = person.contracts if key.startswith("contract") else person.appointments
        # A back-dated raise may have replaced the contract that was ended.
        ended = periods.filter(end=event.day)
        period = (
            ended.first() if key.startswith("contract") else ended.filter(pk=key.partition(":")[2]).first()
        )
        if period:
            period.end = end and date.fromisoformat(end)
            audit.save(actor=actor, company=person.company, instance=period, reason=reason)
    audit.delete(actor=actor, company=person.company, instance=event, reason=reason)


@service
def restate_event(*, actor: Actor, old: PersonEvent, new: PersonEvent, reason: str) -> PersonEvent:
    """Withdraws and records again, so that whatever reacted to the old event reacts to the new."""
    withdraw_event(actor=actor, event=old, reason=reason)
    return record_event(actor=actor, event=new)
