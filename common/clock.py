"""The one source of the time, so that the demo and the tests can act on other days."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time

from django.utils import timezone

_pretended: ContextVar[datetime | None] = ContextVar("pretended_time", default=None)


def now() -> datetime:
    return _pretended.get() or timezone.now()


def today() -> date:
    return timezone.localdate(now())


@contextmanager
def at(moment: date | datetime) -> Iterator[None]:
    """Acts at that moment; a date means 09:00 in Vietnam."""
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time(9), timezone.get_default_timezone())
    token = _pretended.set(moment)
    try:
        yield
    finally:
        _pretended.reset(token)
