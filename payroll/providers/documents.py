"""What rests on a document, and what changing it does to pay. The secretary reads these, so only totals."""

from collections import Counter
from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from common.rules import display
from common.rules.dates import Month
from common.wording import phrase
from governance import hooks
from governance.hooks import Dependant, Effect, ProposedChange
from governance.models import Change, Document
from payroll.computing.pending import paid_history, pending_differences
from payroll.models import OneOff, PayPolicy
from payroll.rules.lines import EARNINGS, EMPLOYER_COSTS, total
from payroll.selectors.corrections import is_quick
from payroll.selectors.lines import approved_runs
from payroll.selectors.policies import Policies
from people.models import Company

# About ten seconds' work: a correction is rare, and the board needs its cost.
MOST_PERSON_MONTHS = 40_000


@hooks.dependants.register
def resting_on(document: Document) -> Iterator[Dependant]:
    for version in PayPolicy.objects.filter(document=document):
        months = list(approved_runs(document.company).filter(policy=version).values_list("month", flat=True))
        template = _("Approved runs: {count}, from {first:month} to {last:month}")
        detail = phrase(template, count=len(months), first=months[-1], last=months[0]) if months else ""
        yield Dependant(phrase(_("Pay policy: {policy}"), policy=version), version.get_absolute_url(), detail)
    if count := OneOff.objects.filter(document=document).count():
        yield Dependant(
            _("One-off earnings and deductions"), reverse("payroll:one_offs"), display.number(count)
        )


@hooks.change_effects.register
def effect_on_pay(change: ProposedChange) -> Iterator[Effect]:
    document, company = change.document, change.document.company
    if not PayPolicy.objects.filter(document__in=[document, change.instrument]).exists():
        return
    if change.kind == Change.Kind.REPEAL:
        yield Effect(
            _(
                "From the repeal on, pay follows the version of the pay policy that was signed before this one."
            )
        )
        return
    proposed = Policies(
        company, {document.pk: change.applies_from or document.in_force_on}, change.instrument
    )
    after = _owed(company, proposed)
    before = _owed(company, Policies(company)) if after is not None else None
    if after is None or before is None:
        yield Effect(
            _("Too many payslips to total here. After issue, see “Corrections still to post”."),
            url=reverse("payroll:pending"),
        )
        return
    after.subtract(before)
    moved = [key for key, amount in after.items() if amount]
    if not moved:
        yield Effect(_("No pay already approved changes."))
        return
    months = [month for _person, month, _part in moved]
    title = _("Pay to correct for {people:number} people, from {first:month} to {last:month}")
    gross, employer = (sum(after[key] for key in moved if key[2] == part) for part in ("gross", "employer"))
    yield Effect(
        phrase(title, people=len({key[0] for key in moved}), first=min(months), last=max(months)),
        display.dong(gross),
    )
    if employer:
        yield Effect(_("Employer's contributions"), display.dong(employer))


def _owed(company: Company, policies: Policies) -> Counter[tuple[int, Month, str]] | None:
    """By person, month and part. None when it is too much to compute while a page loads."""
    history = paid_history(company, policies)
    if history and not is_quick(history, MOST_PERSON_MONTHS):
        return None
    owed: Counter[tuple[int, Month, str]] = Counter()
    for who, past, lines in pending_differences(history) if history else ():
        owed[who.pk, past.frame.month, "gross"] += total(lines, EARNINGS)
        owed[who.pk, past.frame.month, "employer"] += total(lines, EMPLOYER_COSTS)
    return owed
