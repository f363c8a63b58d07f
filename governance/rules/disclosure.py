"""When a disclosure is due, and in which languages (Circular 96/2020, as amended by 68/2024)."""

from datetime import date, datetime, time, timedelta

from people.rules.calendar import WorkCalendar

END_OF_DAY = time(23, 59, 59)


def due_at(arose_at: datetime, hours: int, *, website: bool, calendar: WorkCalendar) -> datetime:
    """Plain hours from `arose_at`, in local time.

    When the duty arises on a day off, only the website keeps that limit: the Commission and the exchange
    are due by the end of the next working day.
    """
    plain = arose_at + timedelta(hours=hours)
    if website or calendar.scheduled(arose_at.date()):
        return plain
    next_working_day = calendar.add_working_days(arose_at.date(), 1)
    return max(plain, datetime.combine(next_working_day, END_OF_DAY, arose_at.tzinfo))


def english_required(day: date, *, listed_or_large: bool, periodic: bool) -> bool:
    """Listed and large companies from 2025 (periodic) and 2026 (the rest); others two years later."""
    return day.year >= (2025 if periodic else 2026) + (0 if listed_or_large else 2)
