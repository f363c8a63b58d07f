"""Opening, closing and reopening a year; what was paid before the first run; new deadlines."""

from collections.abc import Mapping
from datetime import date

from common import audit, clock
from common.access import Role
from common.models import Actor
from common.rules.messages import N_, Refusal
from common.transactions import service
from governance.models import Document
from payyear.models import Extension, OpeningAdvance, PayYear
from payyear.selectors import officers, years
from payyear.selectors.progress import closing_faults
from payyear.selectors.settings import terms_for
from payyear.services import review
from payyear.services.settings import require_issued
from people.access import refuse_own_pay, require_role
from people.models import Company


@service
def start_year(*, actor: Actor, company: Company, year: int, first_month: int = 1) -> PayYear:
    require_role(actor, company, Role.ACCOUNTANT)
    if not 2000 <= year <= clock.today().year + 1:
        raise Refusal(N_("Choose a year from 2000 to {last}."), field="year", last=clock.today().year + 1)
    if not 1 <= first_month <= 12:
        raise Refusal(N_("A year has from 1 to 12 months of operation."), field="first_month")
    if PayYear.objects.filter(company=company).filter(year=year).exists():
        raise Refusal(N_("The pay year {year} has been started already."), field="year", year=year)
    return audit.save(
        actor=actor, company=company, instance=PayYear(company=company, year=year, first_month=first_month)
    )


@service
def remove_year(*, actor: Actor, pay_year: PayYear) -> None:
    """For one started by mistake."""
    review.open_year(actor, pay_year)
    if pay_year.plans.exists() or pay_year.distributions.exists() or pay_year.extensions.exists():
        raise Refusal(N_("A year that has a plan or a shared pool cannot be removed."))
    audit.delete(actor=actor, company=pay_year.company, instance=pay_year)


@service
def set_opening(
    *, actor: Actor, pay_year: PayYear, wages: int, charge: int = 0, advances: Mapping[tuple[int, str], int]
) -> None:
    """What the year had paid before the company's first run here. `advances` is by (person id, body)."""
    review.open_year(actor, pay_year)
    if min(wages, charge, *advances.values()) < 0:
        raise Refusal(N_("This figure cannot be negative."))
    held = officers.posts_of(pay_year)
    persons, known = officers.holders(held), {(post.person, officers.body_of(post)) for post in held}
    before = {(each.person_id, each.body): each.amount for each in pay_year.opening_advances.all()}
    for key, amount in advances.items():
        if key not in known:
            raise Refusal(N_("An advance is entered only for someone who held that office in the year."))
        if amount != before.get(key, 0):
            refuse_own_pay(actor, persons[key[0]])
    pay_year.opening_wages, pay_year.opening_charge = wages, charge
    audit.save(actor=actor, company=pay_year.company, instance=pay_year)
    pay_year.opening_advances.all().delete()
    OpeningAdvance.objects.bulk_create(
        OpeningAdvance(pay_year=pay_year, person_id=person, body=body, amount=amount)
        for (person, body), amount in advances.items()
        if amount
    )
    audit.record(
        actor=actor,
        company=pay_year.company,
        action=N_("Entered the advances paid before the first run"),
        subject=pay_year,
        before={f"{person} {body}": amount for (person, body), amount in before.items()},
        after={f"{person} {body}": amount for (person, body), amount in advances.items()},
    )


@service
def extend_deadline(
    *, actor: Actor, pay_year: PayYear, subject: str, last_day: date, document: Document, reason: str
) -> Extension:
    """A deadline may be past on the day it arises. It stays open after the year is closed, as a leaver's debt does."""
    require_role(actor, pay_year.company, Role.ACCOUNTANT)
    require_issued(document, pay_year.company, "document")
    usual = terms_for(pay_year.company, pay_year.year).last_day(pay_year.year)
    current = years.deadline(
        pay_year, subject, pay_year.last_day if subject == Extension.Subject.PAYMENT else usual
    )
    if last_day <= current:
        raise Refusal(N_("The new last day must be after {day:date}."), field="last_day", day=current)
    extension = Extension(
        pay_year=pay_year, subject=subject, last_day=last_day, document=document, reason=reason
    )
    return audit.save(actor=actor, company=pay_year.company, instance=extension, reason=reason)


@service
def close_year(*, actor: Actor, pay_year: PayYear) -> None:
    review.open_year(actor, pay_year)
    review.refuse(closing_faults(pay_year))
    pay_year.closed_on = clock.today()
    pay_year.save()
    audit.record(actor=actor, company=pay_year.company, action=N_("Closed the pay year"), subject=pay_year)


@service
def reopen_year(*, actor: Actor, pay_year: PayYear, reason: str) -> None:
    pay_year.refresh_from_db()
    require_role(actor, pay_year.company, Role.PAY_APPROVER)
    if not pay_year.closed_on:
        raise Refusal(N_("This pay year is not closed."))
    pay_year.closed_on = None
    pay_year.save()
    action = N_("Reopened the pay year")
    audit.record(actor=actor, company=pay_year.company, action=action, subject=pay_year, reason=reason)
