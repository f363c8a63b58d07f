"""Who is employed on which days, on which schedule and in which department."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from django.db.models import Model, QuerySet

from common import clock
from common.rules.dates import Month
from people.models import Company, Contract, Person
from people.rules.calendar import DayKind
from people.selectors import calendars
from timesheets.rules.cells import Day, Days

M = TypeVar("M", bound=Model)
# Person ids, or None for the whole company.
Persons = Collection[int] | None
# A longer list of ids costs more as query parameters than it saves in rows.
MOST_IDS = 900
# Django answers an empty list without a query. This keeps the count of queries fixed.
NOBODY = (0,)


def of_persons(rows: QuerySet[M], company: Company, persons: Persons) -> QuerySet[M]:
    """May give more people than were asked for."""
    rows = rows.filter(person__company=company)
    return rows if persons is None or len(persons) > MOST_IDS else rows.filter(person__in=persons)


def latest_day(person: Person) -> date:
    """Today, or the last day employed of someone who has left."""
    today, last = clock.today(), person.contracts.values_list("end", flat=True).last()
    return min(today, last or today)


class Span(NamedTuple):
    start: date
    end: date
    schedule_id: int
    department_id: int


class Employment:
    """Covers the whole months from `first` to `last`. People with the same terms share one `Days`."""

    def __init__(self, company: Company, first: date, last: date, persons: Persons = None) -> None:
        self.calendars = calendars(company).by_schedule
        first, last = Month.of(first).first_day, Month.of(last).last_day
        wanted = None if persons is None else set(persons)
        contracts = of_persons(Contract.objects.during(first, last), company, persons)
        spans = defaultdict(list)
        for person, start, end, *terms in contracts.values_list(
            "person", "start", "end", "schedule", "department"
        ):
            if wanted is None or person in wanted:
                spans[person].append(Span(max(start, first), min(end or last, last), *terms))
        self.spans = {person: tuple(each) for person, each in spans.items()}
        self._days: dict[tuple[tuple[Span, ...], Month], Days] = {}
        self._kinds: dict[tuple[int, Month], list[tuple[DayKind, Decimal]]] = {}
        self._months: dict[tuple[int, int, Month], list[Day]] = {}

    def days(self, person_id: int, month: Month) -> Days:
        return self.days_in(self.spans.get(person_id, ()), month)

    def day(self, person_id: int, day: date) -> Day | None:
        for span in self.spans.get(person_id, ()):
            if span.start <= day <= span.end:
                return self._whole_month(span, Month.of(day))[day.day - 1]
        return None

    def days_in(self, spans: tuple[Span, ...], month: Month) -> Days:
        if (spans, month) not in self._days:
            first, last = month.first_day, month.last_day
            days: list[Day | None] = [None] * last.day
            for span in spans:
                if span.start <= last and span.end >= first:
                    part = slice(max(span.start, first).day - 1, min(span.end, last).day)
                    days[part] = self._whole_month(span, month)[part]
            self._days[spans, month] = tuple(days)
        return self._days[spans, month]

    def _whole_month(self, span: Span, month: Month) -> list[Day]:
        schedule, department = span.schedule_id, span.department_id
        if (schedule, month) not in self._kinds:
            calendar = self.calendars[schedule]
            self._kinds[schedule, month] = [
                (calendar.kind(day), calendar.scheduled(day)) for day in month.days()
            ]
        if (key := (schedule, department, month)) not in self._months:
            kinds = self._kinds[schedule, month]
            shared = {each: Day(*each, department) for each in set(kinds)}
            self._months[key] = [shared[each] for each in kinds]
        return self._months[key]
