"""Two years of timesheets, with leave, sickness, overtime and night shifts, and a December still to finish."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from random import Random

from common.access import Role
from common.rules.dates import Month
from demo.group import Group
from demo.story import Scene
from people.models import Company, Department
from people.rules.calendar import FULL, DayKind
from timesheets.rules.cells import Layer
from timesheets.selectors.employment import Employment
from timesheets.selectors.months import standings
from timesheets.selectors.own_entries import people_awaiting_confirmation, waiting_entries
from timesheets.services import approve_leave, fill_from_schedule, request_leave, set_hours, set_leave_opening
from timesheets.services.book import Book
from timesheets.services.leave import carry_leave_over
from timesheets.services.marks import Edit, save_edits
from timesheets.services.own_entries import confirm_own_entries
from timesheets.services.punches import load_punch_log
from timesheets.services.submissions import submit_timesheets

DECEMBER = Month(2026, 12)
WORKSHOP = "Xưởng Cơ điện"
# What someone's one unusual day in a month may be.
ODD_DAYS = ("P",) * 9 + ("P/2", "P/2", "CT", "H", "Ô", "KL", "X", "X", "X")
OVERTIME_WORKERS = ("TL026", "TL028", "TL029", "TL030", "DC008", "DC009", "BT005", "BT006")
NIGHT_GUARDS = ("TL034", "DC014")


def scenes() -> Iterator[Scene]:
    yield Scene(date(2025, 1, 6), _open_balances)
    for month in Month(2025, 1).through(DECEMBER - 1):
        yield Scene(month.day(24), partial(_keep_month, month), order=10)
    yield Scene(date(2026, 1, 5), _carry_over)
    yield Scene(date(2026, 2, 10), _maternity)
    yield Scene(date(2026, 7, 6), _summer_leave)
    yield Scene(DECEMBER.day(21), _december, order=10)


def _open_balances(group: Group) -> None:
    for code, days in (("TL016", "3"), ("TL021", "4.5"), ("TL024", "2"), ("BT003", "1")):
        set_leave_opening(
            actor=group.users[Role.HR_CLERK], person=group.people[code], year=2025, carried=Decimal(days)
        )


def _carry_over(group: Group) -> None:
    for company in (group.parent, group.logistics):
        carry_leave_over(actor=group.users[Role.HR_CLERK], company=company, year=2026, most=Decimal(5))


def _maternity(group: Group) -> None:
    leave = request_leave(
        actor=group.users[Role.TIMEKEEPER],
        person=group.people["TL031"],
        symbol="TS",
        start=date(2026, 3, 1),
        end=date(2026, 8, 31),
        note="Nghỉ sinh con, 6 tháng",
    )
    approve_leave(actor=group.users[Role.HR_CLERK], leave=leave)


def _summer_leave(group: Group) -> None:
    leave = request_leave(
        actor=group.users[Role.EMPLOYEE],
        person=group.people["TL016"],
        symbol="P",
        start=date(2026, 7, 15),
        end=date(2026, 7, 17),
        note="Nghỉ hè cùng gia đình",
    )
    approve_leave(actor=group.users[Role.HR_CLERK], leave=leave)


def _keep_month(month: Month, group: Group) -> None:
    companies = [group.parent, group.logistics, *([group.cable] if month >= Month(2026, 10) else [])]
    for company in companies:
        _mark_odd_days(group, company, month, month.last_day)
        fill_from_schedule(actor=group.users[Role.HR_CLERK], company=company, month=month)
        _submit(group, company, month, [each.department for each in standings(company, month)])


def _submit(group: Group, company: Company, month: Month, departments: list[Department]) -> None:
    for role, own in ((Role.TIMEKEEPER, True), (Role.HR_CLERK, False)):
        if theirs := [each for each in departments if (each.name == WORKSHOP) == own]:
            submit_timesheets(actor=group.users[role], company=company, month=month, departments=theirs)


def _mark_odd_days(group: Group, company: Company, month: Month, through: date) -> None:
    employment, book = Employment(company, month.first_day, through), Book(company, month.first_day, through)
    edits = []
    for person, code in company.persons.values_list("pk", "code"):
        chance = Random(f"{code} {month}")
        days = {
            day: terms
            for day, terms in zip(month.days(), employment.days(person, month), strict=True)
            if terms
        }
        free = [
            day
            for day, terms in days.items()
            if terms.scheduled == FULL and day <= through and not book.get(person, day)
        ]
        if len(free) < 10:
            continue
        # Early in the month, so that a departure recorded later leaves little behind.
        odd, *others = chance.sample(free[:14], 5)
        edits.append(Edit(person, odd, Layer.MARKS, chance.choice(ODD_DAYS)))
        if code in OVERTIME_WORKERS and month.number % 3 != 1:
            edits += [
                Edit(person, day, Layer.OVERTIME, chance.choice(("2", "2,5", "3"))) for day in others[:3]
            ]
            if rest := [day for day, terms in days.items() if terms.kind == DayKind.REST and day <= through]:
                edits.append(Edit(person, rest[0], Layer.OVERTIME, "8"))
        if code == "TL029" and month >= DECEMBER - 1:
            edits += [
                Edit(person, others[3], Layer.OVERTIME, "4"),
                Edit(person, others[3], Layer.NIGHT_OVERTIME, "1,5"),
            ]
        if code in NIGHT_GUARDS:
            edits += [Edit(person, day, Layer.NIGHT_SHIFT, "8") for day in others]
    save_edits(actor=group.users[Role.HR_CLERK], company=company, edits=edits)
    for own in people_awaiting_confirmation(company):
        confirm_own_entries(
            actor=group.users[Role.PAY_APPROVER], person=own, entries=list(waiting_entries(own))
        )


def _december(group: Group) -> None:
    clerk, timekeeper = group.users[Role.HR_CLERK], group.users[Role.TIMEKEEPER]
    marked_through = DECEMBER.day(16)
    for company in (group.parent, group.cable, group.logistics):
        _mark_odd_days(group, company, DECEMBER, marked_through)
        departments = [each.department for each in standings(company, DECEMBER)]
        for department in departments:
            through = marked_through if department.name == WORKSHOP else DECEMBER.day(25)
            fill_from_schedule(
                actor=clerk, company=company, month=DECEMBER, department=department, through=through
            )
        _submit(group, company, DECEMBER, [each for each in departments if each.name != WORKSHOP])
    # The timekeeper's own overtime, which waits for the clerk.
    set_hours(actor=timekeeper, person=group.people["TL025"], hours={DECEMBER.day(15): 2})
    load_punch_log(
        actor=timekeeper, company=group.parent, month=DECEMBER, filename="attlog.dat", content=_punches(group)
    )
    request_leave(
        actor=group.users[Role.EMPLOYEE],
        person=group.people["TL016"],
        symbol="P",
        start=DECEMBER.day(30),
        end=DECEMBER.day(31),
        note="Về quê cuối năm",
    )


def _punches(group: Group) -> bytes:
    """The workshop's last two days: one night shift, and one punch forgotten."""
    lines = []
    for serial in range(24, 32):
        code = f"TL{serial:03d}"
        times = [
            f"17 07:{serial + 25}",
            f"17 17:{serial - 20:02d}",
            f"18 07:{serial + 22}",
            f"18 17:{serial - 22:02d}",
        ]
        if code == "TL030":
            times[2:] = ["18 21:54", "19 06:03"]
        if code == "TL028":
            times.pop()
        lines += [f"{group.people[code].clock_number:>9}\t2026-12-{each}:00\t1\t0\t1\t0" for each in times]
    return "\r\n".join(lines).encode()
