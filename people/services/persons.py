"""Persons, their contracts, appointments and dependants."""

from datetime import date
from itertools import count

from common import audit
from common.access import Role
from common.models import Actor
from common.rules.dates import ONE_DAY
from common.rules.messages import N_, Refusal
from common.transactions import service
from people.access import refuse_own_pay, require_role
from people.models import Appointment, Contract, Dependant, Person


@service
def save_person(*, actor: Actor, person: Person) -> Person:
    require_role(actor, person.company, Role.HR_CLERK)
    stored = Person.objects.filter(pk=person.pk).first() if person.pk else None
    if stored and (stored.bank_account, stored.bank_name) != (person.bank_account, person.bank_name):
        refuse_own_pay(actor, stored)
    if Person.objects.filter(company=person.company, code__iexact=person.code).exclude(pk=person.pk).exists():
        raise Refusal(N_("Someone in the company already has this staff code."), field="code")
    return audit.save(actor=actor, company=person.company, instance=person)


@service
def save_contract(*, actor: Actor, contract: Contract, reason: str = "") -> Contract:
    """A new contract that starts inside the person's latest one ends that one the day before."""
    person = contract.person
    require_role(actor, person.company, Role.HR_CLERK)
    refuse_own_pay(actor, person)
    contract.full_clean()
    for name in ("department", "title", "schedule"):
        if getattr(contract, name).company_id != person.company_id:
            raise Refusal(N_("This belongs to another company."), field=name)
    others = Contract.objects.filter(person=person).exclude(pk=contract.pk)
    overlapping = list(others.during(contract.start, contract.end or date.max))
    if not contract.pk and len(overlapping) == 1 and overlapping[0].start < contract.start:
        _hand_over(actor, overlapping.pop(), contract)
    if overlapping:
        template = N_("These dates overlap the contract that starts on {start:date}.")
        raise Refusal(template, field="start", start=overlapping[0].start)
    return audit.save(actor=actor, company=person.company, instance=contract, reason=reason)


def _hand_over(actor: Actor, previous: Contract, contract: Contract) -> None:
    if previous.end and (contract.end is None or contract.end > previous.end):
        # A back-dated raise must not bring a leaver back.
        left = contract.person.events.filter(day=previous.end).exclude(shortened={}).exists()
        if left:
            template = N_("This person left on {day:date}, so the contract must end by then.")
            raise Refusal(template, field="end", day=previous.end)
    previous.end = contract.start - ONE_DAY
    audit.save(actor=actor, company=contract.person.company, instance=previous)


@service
def save_appointment(*, actor: Actor, appointment: Appointment) -> Appointment:
    require_role(actor, appointment.company, Role.HR_CLERK, Role.SECRETARY)
    appointment.full_clean()
    if appointment.title.company_id != appointment.company_id:
        raise Refusal(N_("This belongs to another company."), field="title")
    same_post = Appointment.objects.filter(person=appointment.person, title=appointment.title)
    if same_post.exclude(pk=appointment.pk).during(appointment.start, appointment.end or date.max).exists():
        raise Refusal(N_("This person already holds this post during these dates."), field="start")
    return audit.save(actor=actor, company=appointment.company, instance=appointment)


@service
def save_dependant(*, actor: Actor, dependant: Dependant) -> Dependant:
    require_role(actor, dependant.person.company, Role.HR_CLERK)
    refuse_own_pay(actor, dependant.person)
    return audit.save(actor=actor, company=dependant.person.company, instance=dependant)


@service
def appoint_outsider(*, actor: Actor, appointment: Appointment, full_name: str) -> Appointment:
    """For a board member or supervisor who has no contract, and so no record yet."""
    company = appointment.company
    require_role(actor, company, Role.HR_CLERK, Role.SECRETARY)
    taken = {code.upper() for code in company.persons.values_list("code", flat=True)}
    code = next(code for serial in count(1) if (code := f"QT{serial:03d}") not in taken)
    person = Person(company=company, code=code, full_name=full_name)
    appointment.person = audit.save(actor=actor, company=company, instance=person)
    return save_appointment(actor=actor, appointment=appointment)


@service
def delete_pay_record(*, actor: Actor, record: Contract | Dependant) -> None:
    """A contract or dependant entered by mistake. Pay already approved is corrected in the next run."""
    require_role(actor, record.person.company, Role.HR_CLERK)
    refuse_own_pay(actor, record.person)
    audit.delete(actor=actor, company=record.person.company, instance=record)
