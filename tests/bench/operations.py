"""A year's audit log: ten entries a person, as one chain."""

from itertools import cycle, islice

from django.urls import reverse

from common import clock
from common.models import AuditEntry
from operations.verification import chain_head

ENTRIES_A_PERSON = 10
ACTIONS = (
    ("Changed the record", "people.person"),
    ("Changed the record", "people.contract"),
    ("Added the record", "timesheets.leaverecord"),
)


def fill(company):
    AuditEntry.objects.bulk_create(_entries(company), 2000)


def _entries(company):
    people, (sequence, previous_hash) = list(company.persons.all()), chain_head()
    for person, (action, kind) in islice(zip(cycle(people), cycle(ACTIONS)), ENTRIES_A_PERSON * len(people)):
        sequence += 1
        entry = AuditEntry(
            sequence=sequence,
            at=clock.now(),
            company=company,
            actor_name="Vũ Mai Lan",
            action=action,
            subject_type=kind,
            subject_id=str(person.pk),
            subject=str(person),
            search_text=f"vu mai lan {person.search_text}",
            before={"phone": "0000000001"},
            after={"phone": "0000000002"},
            previous_hash=previous_hash,
        )
        previous_hash = entry.hash = entry.expected_hash()
        yield entry


def pages(company):
    log = reverse("operations:audit_log")
    office = {
        "operations:audit_log, searched": f"{log}?q=NV00042",
        "operations:audit_log, filtered": f"{log}?subject_type=people.contract",
        "operations:audit_entry": reverse("operations:audit_entry", args=[AuditEntry.objects.first().pk]),
    }
    return {"office": office, "employee": {}}
