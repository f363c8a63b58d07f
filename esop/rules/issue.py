"""The size and price of an issue, against the company and the law."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.rules.dates import add_months
from common.rules.messages import N_, Refusal
from common.rules.money import Rounding, rounded, rounded_to_places
from common.rules.steps import Step, step

PAR = 10_000
# Decree 155/2020 Art. 64: the cap in any 12 months, and the shortest lock-up. It binds from this day.
DECREE_FROM = date(2021, 1, 1)
CAP = Fraction(5, 100)
SHORTEST_LOCK_MONTHS = 12
# Circular 96/2020 Art. 33: an insider's dealing of this value at par is announced.
INSIDER_NOTICE_VALUE = 50_000_000


@dataclass(frozen=True)
class IssueTerms:
    percent_of_outstanding: Decimal
    cap: int
    proceeds: int
    # How much of the company each present share stops standing for.
    dilution_percent: Decimal
    book_value: int | None
    discount_percent: Decimal | None
    over_cap: bool
    steps: list[Step]


def issue_terms(
    *, shares: int, issued: int, treasury: int, price: int, equity: int | None = None
) -> IssueTerms:
    outstanding = issued - treasury
    if outstanding <= 0:
        raise Refusal(N_("Treasury shares must be fewer than the shares issued."), field="treasury")
    percent = rounded_to_places(Fraction(100 * shares, outstanding), 2)
    dilution = rounded_to_places(Fraction(100 * shares, outstanding + shares), 2)
    cap = legal_cap(outstanding)
    steps = [
        step("esop.outstanding", outstanding, issued=issued, treasury=treasury),
        step("esop.percent", percent, shares=shares, outstanding=outstanding),
        step("esop.cap", cap, outstanding=outstanding),
        step("esop.proceeds", shares * price, shares=shares, price=price),
        step("esop.dilution", dilution, shares=shares, outstanding=outstanding),
    ]
    book_value = discount = None
    if equity is not None:
        book_value = rounded(Fraction(equity, outstanding))
        steps.append(step("esop.book_value", book_value, equity=equity, outstanding=outstanding))
        if book_value > 0:
            discount = rounded_to_places(Fraction(100 * (book_value - price), book_value), 2)
            steps.append(step("esop.discount", discount, book_value=book_value, price=price))
    return IssueTerms(percent, cap, shares * price, dilution, book_value, discount, shares > cap, steps)


def legal_cap(outstanding: int) -> int:
    return rounded(outstanding * CAP, Rounding.DOWN)


def most_in_twelve_months(day: date, others: Iterable[tuple[date, int]]) -> int:
    """The most shares that other issues put into any 12 months that hold `day`."""
    issues = list(others)
    starts = [day, *(start for start, _ in issues if start <= day < add_months(start, 12))]
    return max(
        sum(shares for when, shares in issues if start <= when < add_months(start, 12)) for start in starts
    )
