from collections.abc import Iterator

from django.db.models import Min, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common import clock, registry
from common.access import Role, Viewer
from common.registry import MenuItem, SearchHit, Section, ToDo
from common.selectors import matching
from common.wording import phrase
from governance.models import Disclosure, Document, Meeting
from governance.selectors.readers import readable_documents
from governance.verification import verify_documents

registry.menu.extend(
    [
        MenuItem(Section.GOVERNANCE, _("Documents"), "governance:documents", "files", 10),
        MenuItem(Section.GOVERNANCE, _("Meetings and votes"), "governance:meetings", "gavel", 20),
        MenuItem(Section.GOVERNANCE, _("Disclosures"), "governance:disclosures", "speakerphone", 30),
        MenuItem(Section.MINE, _("Regulations and notices"), "governance:published", "book", 80),
        MenuItem(Section.MINE, _("Deadlines"), "governance:deadlines", "calendar-event", 90),
    ]
)
registry.verifiers.register(verify_documents)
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
