from collections import defaultdict
from datetime import date
from decimal import Decimal

from people.models import Company
from timesheets.rules.cells import unpack
from timesheets.rules.overtime import Overtime, flag_excess, overtime_day
from timesheets.selectors.employment import Employment, Persons
from timesheets.selectors.marks import dates_by_month, legend_of, stored_rows


def overtime_by_person(
    company: Company, first: date, last: date, *, persons: Persons = None
) -> dict[int, list[Overtime]]:
    """Days of employment with overtime or night hours, in order. The limits count from 1 January."""
    new_year = date(first.year, 1, 1)
    marks, dates = legend_of(company).marks, dates_by_month(new_year, last)
    employment = Employment(company, new_year, last, persons)
    versions = [each.limits for each in company.overtime_limits.all()]
    rows = stored_rows(company, new_year, last, persons).exclude(
        overtime="", night_overtime="", night_shift=""
    )
    entries = defaultdict(list)
    for person, month, *layers in rows.values_list(
        "person", "month", "marks", "overtime", "night_overtime", "night_shift"
    ):
        columns = (unpack(packed, len(dates[month])) for packed in layers)
        for day, text, *hours in zip(dates[month], *columns, strict=True):
            if any(hours) and day <= last and (terms := employment.day(person, day)):
                by_day, by_night, shift = (Decimal(each or 0) for each in hours)
                kind = overtime_day(terms.kind, marks.get(text))
                entries[person].append(Overtime(day, kind, by_day, by_night, shift))
    flagged = {
        person: [entry for entry in flag_excess(each, versions) if entry.day >= first]
        for person, each in entries.items()
    }
    return {person: each for person, each in flagged.items() if each}
