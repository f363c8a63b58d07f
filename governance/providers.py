import hashlib
from collections.abc import Iterator

from django.db.models import Min, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import clock, registry
from common.access import Role, Viewer
from common.registry import MenuItem, SearchHit, Section, ToDo
from common.selectors import matching
from common.wording import phrase
from governance.models import Disclosure, Document, Meeting, Revision
from governance.selectors.readers import readable_documents

registry.menu.extend(
    [
        MenuItem(Section.GOVERNANCE, _("Documents"), "governance:documents", "files", 10),
        MenuItem(Section.GOVERNANCE, _("Meetings and votes"), "governance:meetings", "gavel", 20),
        MenuItem(Section.GOVERNANCE, _("Disclosures"), "governance:disclosures", "speakerphone", 30),
        MenuItem(Section.MINE, _("Regulations and notices"), "governance:published", "book", 80),
        MenuItem(Section.MINE, _("Deadlines"), "governance:deadlines", "calendar-event", 90),
    ]
)
MOST_DRAFTS = 10


@registry.to_dos.register
def disclosures_due(viewer: Viewer) -> Iterator[ToDo]:
    if not viewer.has(Role.SECRETARY):
        return
    waiting = Disclosure.objects.filter(company=viewer.company).annotate(
        due=Min("postings__due_at", filter=Q(postings__sent_at=None))
    )
    for disclosure in waiting.exclude(due=None):
        minutes = int((disclosure.due - clock.now()).total_seconds()) // 60
        left = phrase(_("{hours} h {minutes} min left."), hours=minutes // 60, minutes=minutes % 60)
        step = (
            _("Record each channel's receipt.")
            if disclosure.full_pdf_id
            else _("Write and issue the notice.")
        )
        yield ToDo(
            f"governance:disclosure:{disclosure.pk}",
            phrase(_("Disclose: {subject}"), subject=disclosure.subject),
            disclosure.get_absolute_url(),
            timezone.localtime(disclosure.due),
            f"{left} {step}" if 0 <= minutes < 100 * 60 else str(step),
        )


@registry.to_dos.register
def drafts_and_meetings(viewer: Viewer) -> Iterator[ToDo]:
    if not viewer.has(Role.SECRETARY):
        return
    company, today = viewer.company, clock.today()
    drafts = Document.objects.filter(
        company=company, status=Document.Status.DRAFT, issued_at_source=False, notice_of=None
    )
    for draft in drafts.defer("text", "search_text")[:MOST_DRAFTS]:
        title = phrase(_("Finish the draft: {subject}"), subject=draft.subject)
        yield ToDo(
            f"governance:draft:{draft.pk}", title, draft.get_absolute_url(), detail=draft.get_kind_display()
        )
    for meeting in Meeting.objects.filter(company=company, day__gte=today).exclude(motions__outcome__gt=""):
        yield ToDo(f"governance:meeting:{meeting.pk}", str(meeting), meeting.get_absolute_url(), meeting.day)
    if (
        count := Meeting.objects.filter(
            company=company, day__lte=today, minutes=None, motions__outcome__gt=""
        )
        .distinct()
        .count()
    ):
        title = phrase(_("Meetings that have no minutes yet: {count}"), count=count)
        yield ToDo("governance:minutes", title, reverse("governance:meetings"))


@registry.searches.register
def search_documents(viewer: Viewer, text: str) -> Iterator[SearchHit]:
    readable = readable_documents(viewer).exclude(status=Document.Status.COPY).defer("text", "search_text")
    here = readable.filter(company__in=[viewer.company.pk, viewer.company.parent_id])
    for document in matching(here, ["search_text"], text)[:20]:
        yield SearchHit(
            document.get_kind_display(), document.subject, document.get_absolute_url(), document.number
        )


@registry.verifiers.register
def verify_documents() -> Iterator[str]:
    for document in (
        Document.objects.filter(Q(status=Document.Status.ISSUED) | Q(revisions__number=1))
        .distinct()
        .iterator(50)
    ):
        revisions = list(document.revisions.select_related("pdf"))
        sealed = [(each.details, each.text, each.repealed) for each in revisions[-1:]]
        mirrored = document.is_issued and sealed == [
            (document.details, document.text, bool(document.repealed_on))
        ]
        if not mirrored or any(each.hash != each.expected_hash() for each in revisions):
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
