"""A punch log changes no mark until the timekeeper confirms what it proposes."""

from collections import defaultdict
from datetime import timedelta

from common import audit
from common.models import Actor
from common.rules import display
from common.rules.dates import Month
from common.rules.messages import N_, Refusal
from common.rules.progress import Progress, reported
from common.transactions import service, write_lock
from people.models import Company
from timesheets.access import Reach
from timesheets.models import PunchLog
from timesheets.rules.cells import Layer
from timesheets.rules.punches import Shift, clock_key, read_log, shifts_from
from timesheets.selectors.employment import Employment
from timesheets.selectors.punches import open_logs, proposals
from timesheets.selectors.sheet import Departments, people_in
from timesheets.services.book import Book

# Punches this far outside the month still tell which way round its first and last shifts are.
MARGIN = timedelta(days=7)


def load_punch_log(
    *,
    actor: Actor,
    company: Company,
    month: Month,
    filename: str,
    content: bytes,
    departments: Departments = None,
    progress: Progress | None = None,
) -> None:
    """Replaces any unconfirmed log of those departments. The slow reading is done outside the write lock."""
    reach, punches = Reach(actor, company), read_log(content)
    numbers = _persons_by_number(company, month)
    employment = Employment(company, month.first_day, month.last_day)
    by_department: dict[int, dict[int, list[list[str]]]] = defaultdict(lambda: defaultdict(list))
    first, last = month.first_day - MARGIN, month.last_day + MARGIN
    in_month = {number for number, times in punches.items() if any(each.date() in month for each in times)}
    if not in_month:
        days = [each.date() for times in punches.values() for each in times]
        template = N_("The log has no punch in {month:month}: it runs from {first:date} to {last:date}.")
        raise Refusal(template, field="file", month=month, first=min(days), last=max(days))
    for number in reported(in_month & numbers.keys(), progress):
        days_employed = employment.days(numbers[number], month)
        for shift in shifts_from(each for each in punches[number] if first <= each.date() <= last):
            terms = days_employed[shift.start.day - 1] if shift.start.date() in month else None
            if (
                terms
                and reach.has(terms.department_id)
                and (departments is None or terms.department_id in departments)
            ):
                by_department[terms.department_id][numbers[number]].append(_pair(shift))
    if not by_department:
        template = N_(
            "No number in the log belongs to anyone on this timesheet. Enter each person's time clock number first."
        )
        raise Refusal(template, field="file")
    unknown = sorted(in_month - numbers.keys(), key=lambda number: (len(number), number))
    filename = "".join(filter(str.isprintable, filename))[:255]
    with write_lock():
        open_logs(company, month, list(by_department)).delete()
        PunchLog.objects.bulk_create(
            PunchLog(
                company=company,
                department_id=department,
                month=month.first_day,
                filename=filename,
                shifts=shifts,
                unknown_numbers=unknown,
            )
            for department, shifts in by_department.items()
        )
        audit.record(actor=actor, company=company, action=N_("Uploaded a punch log"), subject=filename)


def _pair(shift: Shift) -> list[str]:
    return [shift.start.isoformat(timespec="minutes"), shift.end.isoformat(timespec="minutes")]


def _persons_by_number(company: Company, month: Month) -> dict[str, int]:
    """Among those employed in the month, since a leaver's number is often given to a joiner."""
    found: dict[str, tuple[int, str]] = {}
    for pk, code, number in (
        people_in(company, month).exclude(clock_number="").values_list("pk", "code", "clock_number")
    ):
        other = found.setdefault(clock_key(number), (pk, code))
        if other[0] != pk:
            template = N_("{one} and {other} have the same time clock number, {number}. Change one of them.")
            raise Refusal(template, field="file", one=other[1], other=code, number=number)
    return {number: pk for number, (pk, _code) in found.items()}


@service
def confirm_punch_log(
    *,
    actor: Actor,
    company: Company,
    month: Month,
    departments: Departments = None,
    with_overtime: bool = False,
    progress: Progress | None = None,
) -> int:
    """Fills empty cells only. Time at the gate is not agreed overtime, so those hours are taken on request."""
    reach = Reach(actor, company)
    logs = _own_logs(reach, month, departments)
    layers = set(Layer) if with_overtime else {Layer.MARKS, Layer.NIGHT_SHIFT}
    first, last = month.first_day, month.last_day
    employment, book = Employment(company, first, last), Book(company, first, last)
    for each in proposals(company, month, reported(logs, progress)):
        if reach.allows(each.day, employment.days(each.person_id, month)[each.day.day - 1]):
            for layer, text in each.cells.items():
                if layer in layers and not book.get(each.person_id, each.day, layer):
                    book.put(each.person_id, each.day, text, layer)
    PunchLog.objects.filter(pk__in=[log.pk for log in logs]).delete()
    subject = f"{logs[0].filename}, {display.month(month)}"
    return book.save(actor=actor, action=N_("Confirmed the marks from a punch log"), subject=subject)


@service
def discard_punch_log(
    *, actor: Actor, company: Company, month: Month, departments: Departments = None
) -> None:
    logs = _own_logs(Reach(actor, company), month, departments)
    PunchLog.objects.filter(pk__in=[log.pk for log in logs]).delete()
    audit.record(actor=actor, company=company, action=N_("Discarded a punch log"), subject=logs[0].filename)


def _own_logs(reach: Reach, month: Month, departments: Departments) -> list[PunchLog]:
    logs = [log for log in open_logs(reach.company, month, departments) if reach.has(log.department_id)]
    if not logs:
        raise Refusal(N_("No punch log is waiting here. It may have been confirmed or discarded already."))
    return logs
