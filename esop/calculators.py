from dataclasses import dataclass

from common.calculators import Count, IsoDate, Ratio, Whole, calculator
from esop.rules.issue import IssueTerms, issue_terms
from esop.rules.lockup import Lockup, lockup
from esop.rules.terms import Tranche


@dataclass(frozen=True)
class TrancheInput:
    months: Count
    percent: Ratio


@calculator("lockup")
def _lockup(*, shares: Count, start: IsoDate, tranches: list[TrancheInput]) -> Lockup:
    return lockup(shares, start, [Tranche(each.months, each.percent) for each in tranches])


@calculator("issue_terms")
def _issue_terms(
    *, shares: Count, issued: Count, price: Count, treasury: Count = 0, equity: Whole | None = None
) -> IssueTerms:
    return issue_terms(shares=shares, issued=issued, treasury=treasury, price=price, equity=equity)
