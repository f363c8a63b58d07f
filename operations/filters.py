from datetime import date, datetime, time, timedelta
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms import DayField
from common.rules.text import folded
from operations.changes import kind_of


class DayFilter(filters.Filter):
    field_class = DayField


class AuditFilter(filters.FilterSet):
    action = filters.ChoiceFilter(label=_("Action"), empty_label=_("All"))
    subject_type = filters.ChoiceFilter(label=_("Kind of record"), empty_label=_("All"))
    first = DayFilter(label=_("From the day"), method="from_day")
    last = DayFilter(label=_("To the day"), method="to_day")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        pairs = list(self.queryset.order_by().values_list("action", "subject_type").distinct())
        self._offer("action", {action: gettext(action) for action, _kind in pairs})
        self._offer("subject_type", {kind: kind_of(kind) for _action, kind in pairs if kind})

    def _offer(self, name: str, labels: dict[str, str]) -> None:
        self.filters[name].extra["choices"] = sorted(labels.items(), key=lambda pair: folded(pair[1]))

    def from_day(self, rows: QuerySet, name: str, day: date) -> QuerySet:
        return rows.filter(at__gte=_midnight(day))

    def to_day(self, rows: QuerySet, name: str, day: date) -> QuerySet:
        return rows.filter(at__lt=_midnight(day) + timedelta(days=1))


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_default_timezone())
