from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import clock, registry
from common.access import Role, Viewer
from common.registry import MenuItem, Panel, SearchHit, Section, SetupStep, ToDo
from common.rules.dates import Month
from common.rules.messages import Refusal
from common.rules.text import folded
from common.wording import phrase
from people import hooks
from people.models import Person
from timesheets.access import KEEPERS, LEAVE_APPROVERS, READERS, visible_departments, visible_people
from timesheets.models import LeaveCancellation, LeaveOpening, LeaveRecord, PersonMonth
from timesheets.selectors.leave import balance_of
from timesheets.selectors.months import pay_window, standings
from timesheets.services.settings import add_defaults
from timesheets.views.mine import own_person

REQUESTS_LISTED = 5

hooks.company_created.register(add_defaults)
registry.menu.extend(
    [
        MenuItem(Section.PAY, _("Timesheets"), "timesheets:current", "table", 10),
        MenuItem(Section.PAY, _("Leave records"), "timesheets:leave", "beach", 12),
        MenuItem(Section.SETTINGS, _("Timesheet settings"), "timesheets:settings", "clock", 40),
        MenuItem(Section.MINE, _("My timesheet"), "timesheets:my_timesheet", "calendar", 20),
        MenuItem(Section.MINE, _("My leave"), "timesheets:my_leave", "beach", 22),
    ]
)
registry.setup_steps.register(
    SetupStep(
        _("Enter the first timesheet"),
        _("Import last month's file, or fill the month from the schedule and mark the absences."),
        lambda: reverse("timesheets:current"),
        lambda company: PersonMonth.objects.filter(person__company=company).exists(),
        50,
    )
)


@registry.to_dos.register
def timesheets_due(viewer: Viewer) -> Iterator[ToDo]:
    if not viewer.has(*KEEPERS):
        return
    company, this_month = viewer.company, Month.of(clock.today())
    # Last month is chased only if the company had begun keeping timesheets here by then.
    begun = PersonMonth.objects.filter(person__company=company, month__lt=this_month.first_day).exists()
    for month in [this_month - 1, this_month][not begun :]:
        window = pay_window(company, month)
        if window.paid_through and window.paid_through >= window.cutoff:
            continue
        waiting = [each for each in standings(company, month, window=window) if not each.submitted_on]
        for each in waiting:
            if each.department.pk in viewer.department_ids:
                title = phrase(
                    _("Submit the {month:month} timesheet of {name}"), month=month, name=each.department
                )
                detail = each.returned_because and phrase(
                    _("Sent back: {reason}"), reason=each.returned_because
                )
                url = reverse("timesheets:grid", args=[month, each.department.pk])
                yield ToDo(f"timesheet:{each.department.pk}:{month}", title, url, each.due, detail)
        if waiting and viewer.has(Role.HR_CLERK):
            title = phrase(
                _("Timesheets for {month:month} not submitted: {count}"), month=month, count=len(waiting)
            )
            names = ", ".join(each.department.name for each in waiting[:5]) + (
                "…" if len(waiting) > 5 else ""
            )
            url = reverse("timesheets:month", args=[month])
            yield ToDo(f"timesheets:{company.pk}:{month}", title, url, waiting[0].due, names)


@registry.to_dos.register
def leave_to_decide(viewer: Viewer) -> Iterator[ToDo]:
    if not viewer.has(*LEAVE_APPROVERS):
        return
    waiting = LeaveRecord.objects.filter(person__company=viewer.company, status=LeaveRecord.Status.WAITING)
    waiting = waiting.exclude(requested_by=viewer.user).exclude(person__in=viewer.person_ids)
    first = list(waiting.select_related("person", "symbol").order_by("start", "pk")[: REQUESTS_LISTED + 1])
    for leave in first[:REQUESTS_LISTED]:
        title = phrase(_("Decide the leave of {name}"), name=leave.person.full_name)
        yield ToDo(
            f"leave:{leave.pk}",
            title,
            leave.get_absolute_url(),
            leave.start,
            f"{leave.symbol.name}, {leave.period}",
        )
    if len(first) > REQUESTS_LISTED:
        url = reverse("timesheets:leave", query={"status": LeaveRecord.Status.WAITING})
        yield ToDo(f"leave:more:{viewer.company.pk}", gettext("More leave is waiting for a decision"), url)


@registry.to_dos.register
def leave_to_carry_over(viewer: Viewer) -> Iterator[ToDo]:
    today, company = clock.today(), viewer.company
    if viewer.has(Role.HR_CLERK) and today.month <= 3:
        kept = PersonMonth.objects.filter(person__company=company, month=date(today.year - 1, 12, 1))
        if (
            kept.exists()
            and not LeaveOpening.objects.filter(person__company=company, year=today.year).exists()
        ):
            title = phrase(_("Carry untaken leave over into {year}"), year=today.year)
            yield ToDo(
                f"carry-over:{company.pk}:{today.year}",
                title,
                reverse("timesheets:carry_over", args=[today.year]),
            )


def _leave_panel(person: Person, *, own: bool) -> Panel | None:
    today = clock.today()
    try:
        balance = balance_of(person, today.year)
    except Refusal:  # A year with no holidays yet must not take the rest of the page with it.
        return None
    if own:
        urls = {"leave": reverse("timesheets:my_leave"), "timesheet": reverse("timesheets:my_timesheet")}
    else:
        urls = {
            "leave": reverse("timesheets:balance", args=[today.year, person.pk]),
            "timesheet": reverse("timesheets:whole_grid", args=[Month.of(today)], query={"q": person.code}),
        }
    return Panel("timesheets/leave_panel.html", {"balance": balance, "urls": urls}, 30) if balance else None


@registry.home_panels.register
def own_leave(viewer: Viewer) -> Panel | None:
    return _leave_panel(own_person(viewer), own=True) if viewer.has(Role.EMPLOYEE) else None


@registry.person_panels.register
def person_leave(viewer: Viewer, person: Person) -> Panel | None:
    if visible_people(viewer, READERS).filter(pk=person.pk).exists():
        return _leave_panel(person, own=False)
    return _leave_panel(person, own=True) if person.pk in viewer.person_ids else None


@registry.searches.register
def department_timesheets(viewer: Viewer, text: str) -> Iterator[SearchHit]:
    month = Month.of(clock.today())
    for department in visible_departments(viewer) if viewer.has(*READERS) else ():
        if folded(text) in folded(department.name):
            yield SearchHit(
                _("Timesheet"), department.name, reverse("timesheets:grid", args=[month, department.pk])
            )


@registry.verifiers.register
def altered_leave() -> Iterator[str]:
    template = _("The leave record “{leave}” was altered after it was decided.")
    records = LeaveRecord.objects.exclude(status=LeaveRecord.Status.WAITING, hash="")
    for leave in records.select_related("person", "symbol").iterator():
        if leave.hash != leave.expected_hash():
            yield phrase(template, leave=leave)
    for cancellation in LeaveCancellation.objects.iterator():
        if cancellation.hash != cancellation.expected_hash():
            yield phrase(template, leave=cancellation)
