"""Who may read which document, and how much of it."""

from django.db.models import Q, QuerySet

from common.access import OFFICE, PAY_READERS, Role, Viewer
from governance.models import Document
from governance.rules import privacy
from governance.rules.content import Content
from people.models import Company

READERS = (*OFFICE, Role.TIMEKEEPER, Role.EMPLOYEE)
# They read drafts, and lists of people. An administrator reads what an employee does.
KEEPERS = (Role.SECRETARY, *PAY_READERS)


def readable_documents(viewer: Viewer, *, as_staff: bool = False) -> QuerySet[Document]:
    """A parent's published documents reach its subsidiaries' staff, who take part in its programmes."""
    parents = dict(Company.objects.values_list("pk", "parent"))
    companies = list(viewer.roles_by_company)
    for company in companies:
        if (parent := parents[company]) and parent not in companies:
            companies.append(parent)
    for_staff = Q(published=True, company__in=companies) | Q(addressee__in=viewer.person_ids)
    kept = Q(company__in=[] if as_staff else viewer.company_ids(*KEEPERS))
    return Document.objects.filter(kept | (for_staff & Q(status=Document.Status.ISSUED)))


def keeps(viewer: Viewer, document: Document) -> bool:
    return document.company_id in viewer.company_ids(*KEEPERS)


def reads_all(viewer: Viewer, document: Document) -> bool:
    roles = PAY_READERS if document.holds_pay else KEEPERS
    own = document.is_issued and document.addressee_id in viewer.person_ids
    return own or document.company_id in viewer.company_ids(*roles)


def as_read_by(viewer: Viewer, document: Document, content: Content) -> Content:
    return content if reads_all(viewer, document) else privacy.totals_only(content)
