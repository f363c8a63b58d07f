from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import clock, registry
from common.access import OFFICE, Role, Viewer
from common.registry import MenuItem, SearchHit, Section, ToDo
from common.selectors import matching
from common.wording import phrase
from people import selectors
from people.models import Person, PersonEvent

NOTICE = timedelta(days=30)
RECENT = timedelta(days=90)
MOST_SHOWN = 10

registry.menu.extend(
    [
        MenuItem(Section.PEOPLE, _("Persons"), "people:persons", "users", 10),
        MenuItem(Section.PEOPLE, _("Board and officers"), "people:appointments", "gavel", 20),
        MenuItem(Section.SETTINGS, _("Company and departments"), "people:organisation", "building", 10),
        MenuItem(Section.SETTINGS, _("Holiday calendar"), "people:holidays", "calendar", 20),
    ]
)


@registry.searches.register
def find_persons(viewer: Viewer, text: str) -> Iterator[SearchHit]:
    visible = viewer.visible(
        Person.objects.select_related("company"), (*OFFICE, Role.EMPLOYEE), owner_path="pk"
    )
    for person in matching(visible, ["search_text"], text).order_by("sort_key")[:20]:
        yield SearchHit(_("Person"), str(person), person.get_absolute_url(), person.company.name)


@registry.to_dos.register
def personnel_matters(viewer: Viewer) -> Iterator[ToDo]:
    if not viewer.has(Role.HR_CLERK):
        return
    today, company = clock.today(), viewer.company
    leavers = PersonEvent.objects.filter(person__company=company, day__gte=today - RECENT)
    leavers = leavers.exclude(kind__in=PersonEvent.NOT_DEPARTURES)
    ending = selectors.directory(company).filter(left__range=(today - NOTICE, today + NOTICE))  # type: ignore[misc]
    for person in ending.exclude(pk__in=leavers.values("person"))[:MOST_SHOWN]:
        title = phrase(_("Renew or end the contract of {person}"), person=person)
        yield ToDo(f"contract-ends:{person.pk}", title, person.get_absolute_url(), getattr(person, "left"))  # noqa: B009
    for event in leavers.filter(kind=PersonEvent.Kind.LEFT).select_related("person")[:MOST_SHOWN]:
        title = phrase(_("Record why {person} left"), person=event.person)
        detail = str(_("Severance and ESOP shares depend on the reason."))
        yield ToDo(
            f"leaving-reason:{event.pk}", title, reverse("people:edit_event", args=[event.pk]), detail=detail
        )


@registry.to_dos.register
def coming_holidays(viewer: Viewer) -> Iterator[ToDo]:
    year = (clock.today() + RECENT).year
    if (
        viewer.has(Role.HR_CLERK, Role.ADMINISTRATOR)
        and not viewer.company.holidays.filter(day__year=year).exists()
    ):
        title = phrase(_("Enter the holidays of {year}"), year=year)
        yield ToDo(
            f"holidays:{viewer.company.pk}:{year}",
            title,
            reverse("people:propose_holidays"),
            date(year, 1, 1),
        )
