from django.db.models import Q, QuerySet

from people.models import Company, Person


def payable_people(company: Company) -> QuerySet[Person]:
    """Its own, and those of another company of the group who hold an appointment here."""
    return Person.objects.filter(Q(company=company) | Q(pk__in=company.appointments.values("person")))
