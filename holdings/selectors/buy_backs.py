"""Completed buy-backs, for the monthly disclosure and the annual meeting."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Sum

from common.rules.dates import Month
from holdings.models import BuyBackReport, Holding, Posting
from holdings.selectors.ledger import standing_entries
from people.models import Company

DISCLOSE_BY_DAY = 10


@dataclass(frozen=True)
class Deal:
    posting: Posting
    holding: Holding | None
    shares: int
    amount: int


@dataclass
class Period:
    first: date
    last: date
    shares: int = 0
    amount: int = 0
    report: BuyBackReport | None = None

    @property
    def due_on(self) -> date:
        return (Month.of(self.last) + 1).day(DISCLOSE_BY_DAY)

    @property
    def month(self) -> Month:
        return Month.of(self.first)

    @property
    def report_is_current(self) -> bool:
        return self.report is not None and self.report.shares == self.shares

    @property
    def reported(self) -> bool:
        return self.report is not None and self.report_is_current and self.report.document.is_issued


def deals(company: Company, kind: str, first: date = date.min, last: date = date.max) -> list[Deal]:
    entries = standing_entries().filter(
        posting__programme__company=company, posting__kind=kind, day__range=(first, last)
    )
    rows = list(entries.order_by().values_list("posting", "holding").annotate(Sum("shares"), Sum("amount")))
    postings = Posting.objects.select_related("programme", "case__decision__document", "document")
    found = postings.in_bulk({row[0] for row in rows})
    holdings = Holding.objects.select_related("person").in_bulk({row[1] for row in rows})
    listed = [
        Deal(found[each], holdings.get(holding), int(n), int(amount)) for each, holding, n, amount in rows
    ]
    return sorted(listed, key=lambda deal: (deal.posting.day, deal.posting.pk))


def periods(company: Company) -> tuple[list[Period], list[Period]]:
    """The months and the years that have a buy-back or a report, latest first."""
    found: dict[tuple[date, date], Period] = {}
    for deal in deals(company, Posting.Kind.BUY_BACK):
        month = Month.of(deal.posting.day)
        for span in ((month.first_day, month.last_day), (date(month.year, 1, 1), date(month.year, 12, 31))):
            period = found.setdefault(span, Period(*span))
            period.shares += deal.shares
            period.amount += deal.amount
    for report in BuyBackReport.objects.filter(company=company).select_related("document"):
        found.setdefault((report.first, report.last), Period(report.first, report.last)).report = report
    ordered = [found[span] for span in sorted(found, reverse=True)]
    months = [each for each in ordered if each.last in each.month]
    return months, [each for each in ordered if each.last not in each.month]
