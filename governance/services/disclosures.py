"""The duty to disclose: its clock, its notice, and each channel's receipt."""

from collections.abc import Sequence
from datetime import date, datetime

from django.utils import timezone

from common import audit, clock
from common.models import Actor
from common.rules.messages import N_, Refusal
from common.transactions import service
from governance.models import Disclosure, Document, Posting
from governance.rules.disclosure import END_OF_DAY, due_at
from governance.services.drafts import DRAFTERS
from people.access import require_role
from people.models import Company
from people.selectors import office_calendar


def is_public(company: Company) -> bool:
    return bool(company.ticker or company.exchange or company.large)


@service
def open_disclosure(
    *,
    actor: Actor,
    company: Company,
    subject: str,
    documents: Sequence[Document] = (),
    kind: str = Disclosure.Kind.EXTRAORDINARY,
    arose_at: datetime | None = None,
    due_on: date | None = None,
    summary: str = "",
    summary_en: str = "",
) -> Disclosure:
    """Starts the clock on the secretary's home page. A periodic disclosure needs `due_on`.

    Issuing a disclosable document of a public company calls this, so call it only for other events.
    """
    require_role(actor, company, *DRAFTERS)
    if kind == Disclosure.Kind.PERIODIC and not due_on:
        raise Refusal(N_("Give the last day for a periodic disclosure."), field="due_on")
    disclosure = Disclosure.objects.create(
        company=company,
        kind=kind,
        subject=subject[:700],
        arose_at=arose_at or clock.now(),
        due_on=due_on,
        summary=summary or f"{company.name} công bố: {subject}.",
        summary_en=summary_en,
        link=company.website,
    )
    disclosure.documents.set(documents)
    for channel in Posting.Channel:
        if channel != Posting.Channel.EXCHANGE or company.exchange:
            Posting.objects.create(disclosure=disclosure, channel=channel, due_at=_due(disclosure, channel))
    audit.record(actor=actor, company=company, action=N_("Opened the disclosure"), subject=disclosure)
    return disclosure


def after_issue(actor: Actor, document: Document) -> None:
    if document.disclosable and is_public(document.company):
        subject = f"{document.paper.reference} {document.subject[:1].lower()}{document.subject[1:]}"
        open_disclosure(actor=actor, company=document.company, subject=subject, documents=[document])


def _due(disclosure: Disclosure, channel: str) -> datetime:
    arose_at = timezone.localtime(disclosure.arose_at)
    if disclosure.kind == Disclosure.Kind.PERIODIC and disclosure.due_on:
        return datetime.combine(disclosure.due_on, END_OF_DAY, arose_at.tzinfo)
    hours = 72 if disclosure.kind == Disclosure.Kind.HOURS_72 else 24
    website = channel == Posting.Channel.WEBSITE
    return due_at(arose_at, hours, website=website, calendar=office_calendar(disclosure.company))
