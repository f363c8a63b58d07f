"""A month's timesheet as rows, for the grid, the printed sheet and the employee's page."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from common.rules.dates import Month
from people.models import Company, Contract, Person
from timesheets.rules.cells import Days, Layer, Totals, total_hours, totals, unpack
from timesheets.rules.marks import Meaning
from timesheets.selectors.employment import Employment
from timesheets.selectors.marks import legend_of, stored_rows

# Department ids, or None for all.
Departments = Collection[int] | None


def people_between(
    company: Company, first: date, last: date, departments: Departments = None
) -> QuerySet[Person]:
    contracts = Contract.objects.during(first, last)
    people = Person.objects.filter(company=company)
    if departments is None:
        return people.filter(Exists(contracts.filter(person=OuterRef("pk"))))
    return people.filter(pk__in=contracts.filter(department__in=departments).values("person"))


def people_in(company: Company, month: Month, departments: Departments = None) -> QuerySet[Person]:
    return people_between(company, month.first_day, month.last_day, departments)


def people_in_year(company: Company, year: int, departments: Departments = None) -> QuerySet[Person]:
    return people_between(company, date(year, 1, 1), date(year, 12, 31), departments)


@dataclass(frozen=True)
class SheetRow:
    person: Person
    days: Days
    cells: dict[Layer, list[str]]
    totals: Totals

    def hours(self, *layers: Layer) -> Decimal:
        return total_hours(text for layer in layers for text in self.cells[layer])


def sheet_rows(
    company: Company, month: Month, people: Iterable[Person], departments: Departments = None
) -> list[SheetRow]:
    """With `departments`, a transferred person's days elsewhere are left out, so that no day shows twice."""
    people = list(people)
    ids, first, last = [person.pk for person in people], month.first_day, month.last_day
    marks, employment = legend_of(company).marks, Employment(company, first, last, ids)
    stored = {
        person: layers
        for person, *layers in stored_rows(company, first, last, ids).values_list("person", *Layer)
    }
    rows = []
    for person in people:
        spans = employment.spans.get(person.pk, ())
        days = employment.days_in(
            tuple(s for s in spans if departments is None or s.department_id in departments), month
        )
        cells = {
            layer: [text if day else "" for text, day in zip(unpack(packed, len(days)), days, strict=True)]
            for layer, packed in zip(Layer, stored.get(person.pk, [""] * len(Layer)), strict=True)
        }
        rows.append(SheetRow(person, days, cells, totals(cells[Layer.MARKS], days, marks)))
    return rows


def unmarked_days(
    company: Company, month: Month, through: date, departments: Departments = None
) -> dict[int, dict[int, list[date]]]:
    """Scheduled days with no mark, by department id and then by person id."""
    first, last = month.first_day, month.last_day
    ids = (
        None
        if departments is None
        else list(people_in(company, month, departments).values_list("pk", flat=True))
    )
    counted = {text for text, mark in legend_of(company).marks.items() if mark.meaning != Meaning.HOLIDAY}
    employment = Employment(company, first, last, ids)
    stored = dict(stored_rows(company, first, last, ids).values_list("person", "marks"))
    dates = [day for day in month.days() if day <= through]
    found: dict[int, dict[int, list[date]]] = defaultdict(lambda: defaultdict(list))
    for person, spans in employment.spans.items():
        cells = unpack(stored.get(person, ""), len(dates))
        for day, text, terms in zip(dates, cells, employment.days_in(spans, month), strict=False):
            if text not in counted and terms and terms.scheduled:
                found[terms.department_id][person].append(day)
    return {pk: dict(days) for pk, days in found.items() if departments is None or pk in departments}
