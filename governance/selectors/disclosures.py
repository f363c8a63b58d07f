from dataclasses import fields
from datetime import date

from governance.rules.disclosure import english_required
from governance.rules.notice import Organisation
from people.models import Company


def is_public(company: Company) -> bool:
    return bool(company.ticker or company.exchange or company.large)


def needs_english(company: Company, day: date, *, periodic: bool) -> bool:
    """UPCoM is registration for trading, not a listing."""
    listed = company.exchange in (Company.Exchange.HOSE, Company.Exchange.HNX)
    return is_public(company) and english_required(
        day, listed_or_large=listed or company.large, periodic=periodic
    )


def organisation(company: Company) -> Organisation:
    return Organisation(**{field.name: getattr(company, field.name) for field in fields(Organisation)})
