"""Completed buy-backs, for the monthly disclosure and the annual meeting."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet, Sum

from common.rules.dates import Month
from holdings.models import BuyBackReport, Entry, Holding, Posting
from holdings.selectors.ledger import posted_as, standing_entries
from holdings.selectors.progress import TRANSFERS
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


def _entries(company: Company, *kinds: str) -> QuerySet[Entry]:
    return (standing_entries() & posted_as(*kinds, programme__company=company)).order_by()


def deals(company: Company, kind: str, first: date = date.min, last: date = date.max) -> list[Deal]:
    """Earliest first."""
    return _deals(_entries(company, kind).filter(day__range=(first, last)))[::-1]


def latest_deals(company: Company, count: int) -> list[Deal]:
    """Of every kind that moves recalled shares."""
    return _deals(_entries(company, *TRANSFERS, Posting.Kind.REDISTRIBUTION, Posting.Kind.RESALE), count)


def _deals(entries: QuerySet[Entry], count: int | None = None) -> list[Deal]:
    sums = entries.values_list("posting", "holding").annotate(Sum("shares"), Sum("amount"))
    rows = list(sums.order_by("-posting__day", "-posting_id")[:count])
    postings = Posting.objects.prefetch_related("programme").in_bulk({row[0] for row in rows})
    holdings = Holding.objects.select_related("person").in_bulk({row[1] for row in rows})
    return [Deal(postings[posting], holdings.get(holding), *figures) for posting, holding, *figures in rows]


def periods(company: Company) -> tuple[list[Period], list[Period]]:
    """The months and the years that have a buy-back or a report, latest first."""
    found: dict[tuple[date, date], Period] = {}
    by_day = (
        _entries(company, Posting.Kind.BUY_BACK).values_list("day").annotate(Sum("shares"), Sum("amount"))
    )
    for day, shares, amount in by_day:
        month = Month.of(day)
        for span in ((month.first_day, month.last_day), (date(day.year, 1, 1), date(day.year, 12, 31))):
            period = found.setdefault(span, Period(*span))
            period.shares += shares
            period.amount += amount
    for report in BuyBackReport.objects.filter(company=company).select_related("document"):
        found.setdefault((report.first, report.last), Period(report.first, report.last)).report = report
    ordered = [found[span] for span in sorted(found, reverse=True)]
    months = [each for each in ordered if each.last in each.month]
    return months, [each for each in ordered if each.last not in each.month]
