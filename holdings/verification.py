"""What `verify` checks: the hashes, the chain of postings, and that no account was ever overdrawn."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from common.models import AuditEntry
from common.rules.hashes import digest
from common.wording import phrase
from esop.models import Programme
from holdings.models import Complaint, Decision, Distribution, Entry, Holding, Payment, Posting, Valuation
from holdings.rules.ledger import Move, first_overdraft
from holdings.services.ledger import SEAL


def ledger_faults() -> Iterator[str]:
    yield from _sealed_records()
    for programme in Programme.objects.filter(pk__in=Posting.objects.values("programme")):
        yield from _chain(programme)


def _sealed_records() -> Iterator[str]:
    """The audit chain holds each record's hash, so removing one, or sealing it anew, shows too."""
    logged: dict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
    log = AuditEntry.objects.filter(subject_type__startswith="holdings.", after__has_key=SEAL)
    for label, pk, subject, after in log.values_list("subject_type", "subject_id", "subject", "after"):
        logged[label][pk] = (after[SEAL], subject)
    sealed = (Holding, Posting, Distribution, Decision, Valuation, Payment)
    for records in (*(model.objects.all() for model in sealed), Complaint.objects.exclude(decided_on=None)):
        meta = records.model._meta
        known = logged[meta.label_lower]
        for record in records.iterator():
            # Holdings are logged through the posting that brings their shares.
            expected = record.hash if isinstance(record, Holding) else known.pop(str(record.pk), [""])[0]
            if not record.hash == expected == record.expected_hash():
                yield phrase(
                    _("{kind} no. {number} has been altered."), kind=meta.verbose_name, number=record.pk
                )
        for _hash, subject in known.values():
            yield phrase(_("{kind} “{subject}” has been removed."), kind=meta.verbose_name, subject=subject)


def _chain(programme: Programme) -> Iterator[str]:
    rows = defaultdict(list)
    entries = Entry.objects.filter(posting__programme=programme).order_by("pk")
    for posting_id, *values in entries.values_list("posting", *Entry.HASHED):
        rows[posting_id].append(values)
    previous = ""
    for posting in programme.postings.all():
        where = {"programme": programme, "number": posting.number}
        if posting.previous_hash != previous:
            yield phrase(_("The ledger of {programme} is broken before posting {number}."), **where)
        if posting.entries_hash != digest(rows[posting.pk]):
            template = _(
                "In the ledger of {programme}, an entry of posting {number} was altered, added or removed."
            )
            yield phrase(template, **where)
        previous = posting.hash
    if overdraft := first_overdraft(Move(*row[:-1]) for posted in rows.values() for row in posted):
        template = _("The ledger of {programme} has a negative balance on {day:date}.")
        yield phrase(template, programme=programme, day=overdraft[0])
