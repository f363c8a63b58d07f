"""What rests on a document, and what a change to it reaches."""

from collections.abc import Iterator

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from common.wording import phrase
from governance import hooks
from governance.models import Document
from payyear.models import (
    Appropriation,
    PayYear,
    Policy,
    Status,
)
from payyear.selectors import years


@hooks.dependants.register
def resting_on(document: Document) -> Iterator[hooks.Dependant]:
    policies = Policy.objects.filter(
        Q(staff_regulation=document) | Q(board_regulation=document), status=Status.APPROVED
    )
    for policy in policies:
        yield hooks.Dependant(str(policy), policy.get_absolute_url())
    if resolution := getattr(document, "pay_year_resolution", None):
        proposal = resolution.plan or resolution.result
        yield hooks.Dependant(str(proposal), proposal.get_absolute_url())
    for appropriation in Appropriation.objects.filter(document=document, status=Status.APPROVED):
        yield hooks.Dependant(str(appropriation), appropriation.pay_year.get_absolute_url())


@hooks.change_effects.register
def years_reached(change: hooks.ProposedChange) -> Iterator[hooks.Effect]:
    """A change to a regulation moves no settled figure by itself. Say which years would need correcting."""
    cited = Q(staff_regulation=change.document) | Q(board_regulation=change.document)
    if not Policy.objects.filter(cited, status=Status.APPROVED).exists() or not change.applies_from:
        return
    for year in PayYear.objects.filter(company=change.document.company).filter(
        year__gte=change.applies_from.year
    ):
        if years.approved_result(year):
            title = phrase(
                _("{year} keeps the settings frozen with its results, until they are corrected"), year=year
            )
            yield hooks.Effect(title, url=year.get_absolute_url())
