from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import QuerySet

from common.rules.dates import Month
from people.models import Company
from people.rules.calendar import FULL, HALF
from timesheets.models import PunchLog
from timesheets.rules.cells import HOURS, Layer
from timesheets.rules.marks import Meaning
from timesheets.rules.punches import Shift, propose
from timesheets.selectors.employment import Employment, Persons
from timesheets.selectors.marks import legend_of
from timesheets.selectors.sheet import Departments


@dataclass(frozen=True)
class Proposed:
    person_id: int
    day: date
    # First in and last out, as 07:58–17:04.
    times: str
    cells: dict[Layer, str]
    doubt: str


def open_logs(company: Company, month: Month, departments: Departments = None) -> QuerySet[PunchLog]:
    logs = PunchLog.objects.filter(company=company, month=month.first_day)
    return logs if departments is None else logs.filter(department__in=departments)


def proposals(
    company: Company, month: Month, logs: Iterable[PunchLog], persons: Persons = None
) -> Iterator[Proposed]:
    """Worked out afresh each time, so a schedule corrected after the upload is followed."""
    legend, employment = legend_of(company), Employment(company, month.first_day, month.last_day, persons)
    symbols = {FULL: legend.symbol_for(Meaning.WORK), HALF: legend.symbol_for(Meaning.WORK, Meaning.UNPAID)}
    for log in logs:
        for key, pairs in log.shifts.items():
            if (person := int(key)) not in employment.spans:
                continue
            by_day = defaultdict(list)
            for pair in pairs:
                shift = Shift(*map(datetime.fromisoformat, pair))
                by_day[shift.start.date()].append(shift)
            for day, shifts in by_day.items():
                if terms := employment.days(person, month)[day.day - 1]:
                    found, start, end = propose(shifts, terms.scheduled), shifts[0].start, shifts[-1].end
                    cells = {
                        layer: f"{hours.normalize():f}" for layer in HOURS if (hours := getattr(found, layer))
                    }
                    if symbol := symbols.get(found.worked):
                        cells[Layer.MARKS] = symbol
                    times = f"{start:%H:%M}" + (f"–{end:%H:%M}" if end != start else "")
                    yield Proposed(person, day, times, cells, found.doubt)
