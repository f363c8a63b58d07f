from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cache

from django.db.models import QuerySet

from common.rules.dates import Month
from people.models import Company
from timesheets.models import OvertimeLimit, PersonMonth
from timesheets.rules.cells import Layer, unpack
from timesheets.rules.overtime import Overtime, flag_excess, overtime_day
from timesheets.selectors.employment import NOBODY, Employment, Persons
from timesheets.selectors.marks import dates_by_month, legend_of, stored_rows


def rows_with_hours(
    company: Company, first: date, last: date, persons: Persons = None
) -> QuerySet[PersonMonth]:
    return stored_rows(company, first, last, persons).exclude(overtime="", night_overtime="", night_shift="")


def overtime_by_person(
    company: Company, first: date, last: date, *, persons: Persons = None
) -> dict[int, list[Overtime]]:
    """Days of employment with overtime or night hours, in order. The limits count from 1 January."""
    new_year = date(first.year, 1, 1)
    marks, dates = legend_of(company).marks, dates_by_month(new_year, last)
    versions = [each.limits for each in OvertimeLimit.objects.filter(company=company)]
    in_period = rows_with_hours(company, first, last, persons).values("person")
    found = rows_with_hours(company, new_year, last, persons).filter(person__in=in_period)
    rows = list(found.values_list("person", "month", *Layer))
    employment = Employment(company, new_year, last, {row[0] for row in rows} or NOBODY)
    figure = cache(lambda text: Decimal(text or 0))
    entries = defaultdict(list)
    for person, month, *layers in rows:
        days = employment.days(person, Month.of(month))
        columns = (unpack(packed, len(days)) for packed in layers)
        for day, terms, text, by_day, by_night, shift in zip(dates[month], days, *columns, strict=True):
            if (by_day or by_night or shift) and terms and day <= last:
                kind = overtime_day(terms.kind, marks.get(text))
                entries[person].append(Overtime(day, kind, figure(by_day), figure(by_night), figure(shift)))
    flagged = {
        person: [entry for entry in flag_excess(each, versions) if entry.day >= first]
        for person, each in entries.items()
    }
    return {person: each for person, each in flagged.items() if each}
