from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.views.base import Crumb
from esop.models import Programme
from holdings.models import Case


def ledger_crumbs(programme: Programme | None = None) -> list[Crumb]:
    top: list[Crumb] = [(_("Share ledger"), reverse("holdings:overview"))]
    return [*top, (programme.name, reverse("holdings:register", args=[programme.pk]))] if programme else top


def case_crumbs(case: Case | None = None) -> list[Crumb]:
    top: list[Crumb] = [(_("Leaver cases"), reverse("holdings:cases"))]
    return [*top, (str(case), case.get_absolute_url())] if case else top


def my_crumbs() -> list[Crumb]:
    return [(_("My ESOP shares"), reverse("holdings:mine"))]


def import_url(programme: Programme) -> str:
    return reverse("sheets:upload", args=["holdings"]) + f"?programme={programme.pk}"
