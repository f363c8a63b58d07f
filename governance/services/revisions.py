"""Sealing an issued text."""

from datetime import date

from common.models import Actor, StoredFile
from governance.models import Document, Revision


def add_revision(
    actor: Actor,
    document: Document,
    *,
    effective_on: date,
    pdf: StoredFile | None = None,
    made_by: Document | None = None,
) -> Revision:
    revision = Revision(
        document=document,
        number=document.revisions.count() + 1,
        effective_on=effective_on,
        details=document.details,
        text=document.text,
        repealed=document.repealed_on is not None,
        pdf=pdf,
        made_by=made_by,
        issued_by=actor,
    )
    revision.hash = revision.expected_hash()
    revision.save()
    vars(document).pop("latest_revision", None)
    return revision
