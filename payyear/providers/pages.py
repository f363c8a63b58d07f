"""The menu, the panels and the search."""

from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import registry
from common.access import OFFICE, PAY_READERS, Role, Viewer
from common.registry import MenuItem, Panel, SearchHit, Section
from common.rules.text import folded
from payyear.models import (
    DistributionLine,
    Recovery,
    SettlementLine,
    Status,
)
from payyear.selectors.recoveries import RELATED
from people.models import Person

MOST_SHOWN = 6

registry.menu.extend(
    [
        MenuItem(Section.YEAR, _("Pay years"), "payyear:years", "chart-bar", 10),
        MenuItem(Section.YEAR, _("Overpayments"), "payyear:recoveries", "arrow-back-up", 20),
        MenuItem(Section.YEAR, _("Reward and welfare funds"), "payyear:funds", "gift", 30),
        MenuItem(
            Section.YEAR, _("Ceiling and fund calculators"), "payyear:ceiling_calculator", "calculator", 40
        ),
        MenuItem(Section.SETTINGS, _("Pay-year settings"), "payyear:settings", "report-money", 45),
    ]
)


def _panel(persons: list[int], within: Q, pools_within: Q) -> Panel | None:
    lines = SettlementLine.objects.filter(within, person__in=persons, settlement__status=Status.APPROVED)
    shares = DistributionLine.objects.filter(
        pools_within, person__in=persons, distribution__status=Status.APPROVED
    )
    context = {
        "lines": list(
            lines.select_related("settlement__pay_year", "settlement__company").order_by("-pk")[:MOST_SHOWN]
        ),
        "shares": list(
            shares.select_related("distribution__pay_year", "distribution__company").order_by("-pk")[
                :MOST_SHOWN
            ]
        ),
    }
    return Panel("payyear/panel.html", context, order=60) if any(context.values()) else None


@registry.home_panels.register
def own_year_end(viewer: Viewer) -> Panel | None:
    return _panel(list(viewer.person_ids), Q(), Q()) if viewer.person_ids else None


@registry.person_panels.register
def year_end_of(viewer: Viewer, person: Person) -> Panel | None:
    if person.pk in viewer.person_ids:
        return _panel([person.pk], Q(), Q())
    companies = viewer.company_ids(*PAY_READERS)
    return _panel([person.pk], Q(settlement__company__in=companies), Q(distribution__company__in=companies))


@registry.searches.register
def find(viewer: Viewer, text: str) -> Iterator[SearchHit]:
    pages: list[tuple[StrOrPromise, StrOrPromise, str]] = []
    if viewer.has(*OFFICE):
        kind = _("Ceiling and fund calculators")
        pages += [
            (kind, _("An officer's advance and ceiling"), reverse("payyear:ceiling_calculator")),
            (kind, _("Wage fund calculator"), reverse("payyear:fund_calculator")),
        ]
    if viewer.has(*PAY_READERS, Role.SECRETARY):
        pages += [
            (_("Pay year"), str(year), year.get_absolute_url()) for year in viewer.company.pay_years.all()
        ]
    words = folded(text).split()
    for label, title, url in pages:
        if words and all(word in folded(str(title)) for word in words):
            yield SearchHit(label, str(title), url)
    owing = viewer.visible(Recovery.objects.all(), PAY_READERS, "line__settlement__company")
    for recovery in owing.filter(line__person__search_text__contains=folded(text)).select_related(*RELATED)[
        :MOST_SHOWN
    ]:
        yield SearchHit(_("Recovery of an overpayment"), str(recovery), recovery.get_absolute_url())
