from datetime import date

from django.db.models import QuerySet

from common.rules.dates import Month
from people.models import Company, Person
from timesheets.models import OwnEntry


def own_entries(company: Company, first: date, last: date) -> QuerySet[OwnEntry]:
    """Waiting or refused, in the whole months from `first` to `last`."""
    days = (Month.of(first).first_day, Month.of(last).last_day)
    return OwnEntry.objects.filter(person__company=company, day__range=days)


def waiting_entries(person: Person) -> QuerySet[OwnEntry]:
    return person.own_entries.filter(refused_because="")


def people_awaiting_confirmation(
    company: Company, first: date = date.min, last: date = date.max
) -> QuerySet[Person]:
    """Those whose entries in their own row do not count yet."""
    waiting = OwnEntry.objects.filter(day__range=(first, last), refused_because="")
    return Person.objects.filter(company=company, pk__in=waiting.values("person"))
