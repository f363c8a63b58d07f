from django.utils.translation import gettext_lazy as _

from common.views.base import Crumb, links_of
from people.models import Person

link = links_of("people")


def person_crumbs(person: Person | None = None) -> list[Crumb]:
    crumbs: list[Crumb] = [(_("Persons"), link("persons"))]
    return [*crumbs, (person.full_name, person.get_absolute_url())] if person else crumbs
