from collections.abc import Iterable
from datetime import date
from typing import TypeVar

from django.db.models import Model, Q, QuerySet
from django.urls import reverse

from common import registry
from common.access import Viewer
from common.registry import ToDo
from common.rules.messages import Refusal
from common.rules.text import folded
from common.wording import say

M = TypeVar("M", bound=Model)


def to_dos(viewer: Viewer) -> list[ToDo]:
    """Soonest first; those with no date last."""
    found: list[ToDo] = []
    for provider in registry.to_dos if viewer.current else ():
        try:
            found.extend(provider(viewer))
        except Refusal as refusal:  # Such as a year with no holidays: it must not hide the rest.
            found.append(ToDo(f"blocked:{say(refusal)}", say(refusal), reverse("common:home")))
    unique = {each.key: each for each in found}.values()
    return sorted(unique, key=lambda each: each.due_day or date.max)


def matching(queryset: QuerySet[M], fields: Iterable[str], text: str) -> QuerySet[M]:
    """Every word must occur. Accents are ignored in fields that hold `folded` text."""
    for word in text.split():
        anywhere = Q()
        for name in fields:
            anywhere |= Q(**{f"{name}__icontains": folded(word) if name.endswith("search_text") else word})
        queryset = queryset.filter(anywhere)
    return queryset
