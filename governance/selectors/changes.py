"""What a change would do, and what rests on the documents that it touches."""

import re
from dataclasses import dataclass, replace

from governance import hooks
from governance.models import Change, ChangeTarget, Document
from governance.rules import privacy
from governance.rules.content import Annex
from governance.rules.differences import Difference, differences
from governance.rules.paper import Paper

REPLACING_KEY = "new"


def replacing_annex(change: Change) -> Annex | None:
    return change.instrument.content.annex(REPLACING_KEY)


def paper_before(target: ChangeTarget) -> Paper:
    return target.document.revisions.get(number=target.base).paper


def paper_after(target: ChangeTarget) -> Paper:
    made = target.document.revisions.filter(made_by=target.change.instrument).first()
    if made or target.copy:
        return (made or target.copy).paper  # type: ignore[union-attr]
    paper, new = paper_before(target), replacing_annex(target.change)
    if not (new and target.annex_key):
        return paper
    annexes = [
        replace(new, key=old.key) if old.key == target.annex_key else old for old in paper.content.annexes
    ]
    return replace(paper, content=replace(paper.content, annexes=annexes))


def target_differences(target: ChangeTarget) -> list[Difference]:
    """The secretary writes and reads these, so people's pay is never among them."""
    papers = [paper_before(target), paper_after(target)]
    if target.document.holds_pay:
        papers = [replace(paper, content=privacy.totals_only(paper.content)) for paper in papers]
    return differences(*papers)


def alters_figures(difference: Difference) -> bool:
    before, after = difference.before, difference.after
    return not (before and after) or re.findall(r"\d+", before) != re.findall(r"\d+", after)


def proposed(target: ChangeTarget) -> hooks.ProposedChange:
    after, change = paper_after(target), target.change
    return hooks.ProposedChange(
        target.document, change.instrument, change.kind, after.content, after.applies_from
    )


def dependants(document: Document) -> list[hooks.Dependant]:
    return [each for provider in hooks.dependants for each in provider(document)]


def citing_documents(document: Document) -> list[Document]:
    """Issued documents of the company that give this one as a basis."""
    issued = Document.objects.filter(company=document.company_id, status=Document.Status.ISSUED)
    later = issued.filter(signed_on__gte=document.signed_on).values_list("pk", "text__bases")
    citing = [pk for pk, bases in later if any(basis["document_id"] == document.pk for basis in bases or ())]
    return list(issued.filter(pk__in=citing).defer("text", "search_text")[:20])


def effects(target: ChangeTarget) -> list[hooks.Effect]:
    change = proposed(target)
    return [each for provider in hooks.change_effects for each in provider(change)]


@dataclass(frozen=True)
class Impact:
    document: Document
    dependants: list[hooks.Dependant]
    citing: list[Document]
    effects: list[hooks.Effect]


def impact(target: ChangeTarget) -> Impact:
    document = target.document
    return Impact(document, dependants(document), citing_documents(document), effects(target))
