"""The steps that every prepared record shares: submit, return, discard and seal."""

from collections.abc import Sequence

from common import audit, clock
from common.access import Role
from common.models import Actor
from common.rules.messages import N_, Message, Refusal
from common.transactions import service
from payyear.models import PayYear, Reviewed, Status
from people.access import require_role


def refuse(faults: Sequence[Message]) -> None:
    if faults:
        raise Refusal.of(faults)


def open_year(actor: Actor, pay_year: PayYear) -> None:
    """Re-reads a year that the accountant is about to work on."""
    pay_year.refresh_from_db()
    require_role(actor, pay_year.company, Role.ACCOUNTANT)
    if pay_year.closed_on:
        raise Refusal(N_("The pay year {year} is closed. A pay approver can reopen it."), year=pay_year.year)


def reread(actor: Actor, record: Reviewed, role: Role = Role.ACCOUNTANT) -> None:
    """For work on a record that is not yet approved."""
    if not type(record)._default_manager.filter(pk=record.pk).exists():
        raise Refusal(N_("This has been discarded in the meantime."))
    record.refresh_from_db()
    require_role(actor, record.company, role)
    if record.approved:
        raise Refusal(N_("{record} is already approved and cannot change."), record=str(record))


def store(
    actor: Actor, record: Reviewed, action: str, status: Status = Status.DRAFT, reason: str = ""
) -> None:
    """Saves the accountant's work. Whoever has had a hand in it can no longer approve it."""
    record.status, record.prepared_by = status, actor
    if actor and actor.pk not in record.preparers:
        record.preparers = [*record.preparers, actor.pk]
    if status == Status.SUBMITTED:
        record.returned_because = ""
    record.save()
    audit.record(actor=actor, company=record.company, action=action, subject=record, reason=reason)


def start_approval(actor: Actor, record: Reviewed, seen: str | None) -> None:
    """`seen` is the record's `edition` as the approver's page showed it."""
    reread(actor, record, Role.PAY_APPROVER)
    if record.status != Status.SUBMITTED:
        raise Refusal(N_("The accountant has not submitted this for approval."))
    if actor and actor.pk in record.preparers:
        raise Refusal(N_("You helped to prepare this, so another pay approver must approve it."))
    if seen is not None and seen != record.edition():
        raise Refusal(N_("It has changed since you opened this page. Read it again before approving."))


def refuse_stale() -> None:
    raise Refusal(
        N_("The records behind these figures have changed. The accountant must calculate them again.")
    )


def seal(actor: Actor, record: Reviewed) -> None:
    record.refresh_from_db()
    record.status, record.approved_by, record.approved_on = Status.APPROVED, actor, clock.today()
    record.hash = record.expected_hash()
    record.save()
    audit.record(
        actor=actor,
        company=record.company,
        action=N_("Approved the record"),
        subject=record,
        after={"hash": record.hash},
    )


@service
def send_back(*, actor: Actor, record: Reviewed, reason: str) -> None:
    reread(actor, record, Role.PAY_APPROVER)
    if record.status != Status.SUBMITTED:
        raise Refusal(N_("The accountant has not submitted this for approval."))
    if not reason.strip():
        raise Refusal(N_("Say what the accountant should change."), field="reason")
    record.status, record.returned_because = Status.DRAFT, reason
    record.save()
    action = N_("Returned it to the accountant")
    audit.record(actor=actor, company=record.company, action=action, subject=record, reason=reason)


@service
def discard(*, actor: Actor, record: Reviewed) -> None:
    reread(actor, record)
    audit.record(actor=actor, company=record.company, action=N_("Discarded the draft"), subject=record)
    record.delete()
