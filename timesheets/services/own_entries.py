"""A colleague's decision on what someone entered in their own row."""

from collections.abc import Collection

from common import audit
from common.models import Actor
from common.rules.messages import N_, Refusal
from common.transactions import service
from people.access import is_own, require_role
from people.models import Person
from timesheets.access import DECIDERS
from timesheets.models import OwnEntry
from timesheets.rules.cells import Layer, read_cell
from timesheets.selectors.employment import Employment
from timesheets.selectors.marks import legend_of
from timesheets.selectors.own_entries import waiting_entries
from timesheets.services.book import Book, logged_entries


@service
def confirm_own_entries(*, actor: Actor, person: Person, entries: Collection[OwnEntry]) -> None:
    """Each is read again, since the contract, the calendar or the symbols may have changed."""
    entries = _to_decide(actor, person, entries)
    span = (person.company, entries[0].day, entries[-1].day, [person.pk])
    legend, employment, book = legend_of(person.company), Employment(*span), Book(*span)
    for entry in entries:
        layer = Layer(entry.layer)
        try:
            text = read_cell(layer, entry.text, employment.day(person.pk, entry.day), legend)
        except Refusal as fault:
            template = N_("{person}, {day:date}: {fault}")
            raise Refusal(template, person=str(person), day=entry.day, fault=fault) from None
        book.put(person.pk, entry.day, text, layer)
    book.save(actor=actor, action=N_("Confirmed entries in someone's own row"), subject=person)


@service
def refuse_own_entries(*, actor: Actor, person: Person, entries: Collection[OwnEntry], reason: str) -> None:
    entries = _to_decide(actor, person, entries)
    if not reason.strip():
        raise Refusal(N_("Say why they are refused."), field="reason")
    OwnEntry.objects.filter(pk__in=[each.pk for each in entries]).update(refused_because=reason)
    audit.record(
        actor=actor,
        company=person.company,
        action=N_("Refused entries in someone's own row"),
        subject=person,
        reason=reason,
        before=logged_entries(entries),
    )


def _to_decide(actor: Actor, person: Person, entries: Collection[OwnEntry]) -> list[OwnEntry]:
    require_role(actor, person.company, *DECIDERS)
    if is_own(actor, person):
        raise Refusal(N_("Nobody confirms their own entries. Ask another HR clerk or a pay approver."))
    waiting = list(waiting_entries(person).filter(pk__in=[each.pk for each in entries]))
    if not waiting or len(waiting) != len(entries):
        raise Refusal(N_("These entries have changed or been decided since. Look at them again."))
    return waiting
