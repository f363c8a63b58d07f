"""The one PDF of a disclosure, in a full and a redacted version."""

from dataclasses import replace

from governance import papers
from governance.models import Disclosure, Document
from governance.rules import privacy
from governance.services.printing import pdf_of, store_pdf

REDACTED_STAMP = "Bản công bố: đã lược bỏ thông tin cá nhân"


def store_bundles(disclosure: Disclosure, notice: Document) -> None:
    documents = [notice, *disclosure.documents.order_by("signed_on", "pk")]
    versions = [(f"{each.paper.kind_name} {each.number}", *_versions(each)) for each in documents]
    full = papers.bundle([(title, pdf) for title, pdf, _ in versions if pdf])
    redacted = papers.bundle([(title, pdf) for title, _, pdf in versions if pdf])
    disclosure.full_pdf = store_pdf(disclosure.company, f"{notice.number} day du", full)
    disclosure.redacted_pdf = store_pdf(disclosure.company, notice.number, redacted)
    disclosure.save()


def _versions(document: Document) -> tuple[bytes | None, bytes | None]:
    """Full, then redacted. Nothing can be taken out of a scan, so only its typed text is ever published."""
    revision = document.revisions.exclude(pdf=None).last() or document.revisions.get(number=1)
    paper, issued = revision.paper, revision.pdf.read() if revision.pdf else None
    if not paper.content.body:
        return issued, None
    public = privacy.totals_only(paper.content) if document.holds_pay else privacy.redacted(paper.content)
    scanned = document.registered and revision.number == 1
    if issued and public == paper.content and not scanned:
        return issued, issued
    redacted = pdf_of(replace(paper, content=public), REDACTED_STAMP)
    if document.holds_pay:
        return redacted, redacted
    return issued or pdf_of(paper), redacted
