from functools import cached_property

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.access import PAY_READERS, Role
from common.rules.dates import Month
from common.views import Endpoint, Record
from common.views.base import Crumb
from common.wording import phrase
from people.models import Department
from timesheets.access import visible_departments


def month_crumb(month: Month) -> Crumb:
    return phrase(_("Timesheets for {month:month}"), month=month), reverse("timesheets:month", args=[month])


def month_links(month: Month, name: str, *args: int) -> dict[str, str]:
    """For `timesheets/month_switch.html`. The first and last months that a URL can hold have one neighbour."""
    near = {"previous": month - 1, "next": month + 1}
    return {key: reverse(name, args=[each, *args]) for key, each in near.items() if 1900 <= each.year <= 2199}


class SheetScope(Record[Department]):
    """A month of one department or, with no `pk` in the URL, of every department that the viewer may see."""

    queryset = Department.objects.all()

    def get_queryset(self) -> QuerySet[Department]:
        offices = [role for role in self.admitted_roles() if role != Role.TIMEKEEPER]
        departments = self.viewer.visible(self.queryset, offices)
        if Role.TIMEKEEPER in self.roles:
            departments |= self.queryset.filter(pk__in=self.viewer.department_ids)
        return departments

    def authorise(self) -> None:
        if "pk" in self.kwargs:
            super().authorise()
        else:
            Endpoint.authorise(self)

    @property
    def month(self) -> Month:
        return self.kwargs["month"]

    @property
    def department(self) -> Department | None:
        return self.record if "pk" in self.kwargs else None

    @cached_property
    def department_ids(self) -> list[int] | None:
        if self.department:
            return [self.department.pk]
        if self.viewer.has(*PAY_READERS):
            return None
        return list(visible_departments(self.viewer).values_list("pk", flat=True))

    @property
    def scope_name(self) -> str:
        if self.department:
            return self.department.name
        return str(_("All departments") if self.department_ids is None else _("My departments"))

    def url(self, name: str) -> str:
        if self.department:
            return reverse(f"timesheets:{name}", args=[self.month, self.department.pk])
        return reverse(f"timesheets:whole_{name}", args=[self.month])

    def crumbs_to_grid(self) -> list[Crumb]:
        return [month_crumb(self.month), (self.scope_name, self.url("grid"))]
