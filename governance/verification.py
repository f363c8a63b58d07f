"""What `verify` checks: each issued text against its seal, and each PDF against its hash."""

import hashlib
from collections.abc import Iterator

from django.db.models import Prefetch, Q
from django.utils.translation import gettext

from common.wording import phrase
from governance.models import Document, Revision


def verify_documents() -> Iterator[str]:
    sealed = Q(status=Document.Status.ISSUED) | Q(pk__in=Revision.objects.values("document"))
    with_pdfs = Prefetch("revisions", Revision.objects.select_related("pdf"))
    for document in Document.objects.filter(sealed).order_by("pk").prefetch_related(with_pdfs).iterator(50):
        revisions = list(document.revisions.all())
        latest = [(each.details, each.text, each.repealed) for each in revisions[-1:]]
        mirrored = latest == [(document.details, document.text, bool(document.repealed_on))]
        intact = all(each.hash == each.expected_hash() for each in revisions)
        if not (document.is_issued and mirrored and intact):
            yield phrase(gettext("Document {number} differs from what was issued."), number=document.number)
        if not all(map(_pdf_intact, revisions)):
            yield phrase(
                gettext("The PDF of document {number} is missing or altered."), number=document.number
            )


def _pdf_intact(revision: Revision) -> bool:
    try:
        return not revision.pdf or hashlib.sha256(revision.pdf.read()).hexdigest() == revision.pdf.sha256
    except OSError:
        return False
