"""Overtime, leave and opening balances in the months that are not yet paid."""

from decimal import Decimal
from random import Random

from django.urls import reverse

from common.transactions import write_lock
from people.selectors import office_calendar
from tests.bench.company import MONTH, TODAY
from timesheets.models import LeaveOpening, LeaveRecord
from timesheets.rules.cells import Layer
from timesheets.services.book import Book

LAST_BOOKED = MONTH + 3
STATUSES, WEIGHTS = LeaveRecord.Status.values, (3, 91, 4, 2)


def fill(company):
    """One in three works overtime, one in twenty too much of it, and each has two leave records."""
    random, calendar = Random(4), office_calendar(company)
    people, annual = list(company.persons.values_list("pk", flat=True)), company.symbols.get(text="P")
    working = [
        [day for day in month.days() if calendar.scheduled(day)] for month in MONTH.through(LAST_BOOKED)
    ]
    records = []
    with write_lock():
        book = Book(company, MONTH.first_day, LAST_BOOKED.last_day)
        for serial, person in enumerate(people):
            for day in random.sample(working[0], 6) if serial % 3 == 0 else ():
                book.put(person, day, random.choice(("1.5", "2", "3")), Layer.OVERTIME)
            if serial % 20 == 0:
                book.put(person, working[0][3], "5", Layer.OVERTIME)
            for days in random.sample(working[1:], 2):
                day, status = random.choice(days), random.choices(STATUSES, WEIGHTS)[0]
                leave = LeaveRecord(
                    person_id=person, symbol=annual, start=day, end=day, days=Decimal(1), status=status
                )
                if status != LeaveRecord.Status.WAITING:
                    leave.decided_on = TODAY
                    leave.hash = leave.expected_hash()
                if status == LeaveRecord.Status.APPROVED:
                    book.put(person, day, annual.text)
                records.append(leave)
        book.save(actor=None, action="Changed the timesheet", subject=company)
        LeaveRecord.objects.bulk_create(records, 1000)
        LeaveOpening.objects.bulk_create(
            LeaveOpening(person_id=person, year=MONTH.year, carried=random.randint(0, 5)) for person in people
        )


def pages(company):
    person, department = company.persons.order_by("code").first(), company.departments.first()

    def url(name, *arguments):
        return reverse(f"timesheets:{name}", args=arguments)

    leave = person.leave_records.first().get_absolute_url()
    office = {
        "timesheets:month": url("month", MONTH),
        "timesheets:whole_grid": url("whole_grid", MONTH),
        "timesheets:whole_grid, December": url("whole_grid", MONTH - 1),
        "timesheets:grid, December": url("grid", MONTH - 1, department.pk),
        "timesheets:overtime": url("overtime", MONTH),
        "timesheets:overtime, over a limit": url("overtime", MONTH) + "?over=1",
        "timesheets:leave, waiting": url("leave") + "?status=waiting",
        "timesheets:leave_record": leave,
        "timesheets:add_leave": url("add_leave"),
        "timesheets:balances": url("balances", MONTH.year - 1),
        "timesheets:balance": url("balance", MONTH.year - 1, person.pk),
        "people:persons, employed": reverse("people:persons") + "?state=employed",
        "people:persons, by department": reverse("people:persons") + "?sort=department_name",
        "people:add_appointment": reverse("people:add_appointment"),
        "common:search": reverse("common:search") + "?q=nguyen+lan",
    }
    employee = {
        "people:person": person.get_absolute_url(),
        "timesheets:my_month": url("my_month", MONTH),
        "timesheets:leave_record": leave,
    }
    return {"office": office, "employee": employee}
