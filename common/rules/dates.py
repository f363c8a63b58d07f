from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

ONE_DAY = timedelta(days=1)


@dataclass(frozen=True, order=True)
class Month:
    """A calendar month. Models store its first day; URLs and JSON write 2026-04."""

    year: int
    number: int

    def __post_init__(self) -> None:
        date(self.year, self.number, 1)

    @classmethod
    def of(cls, day: date) -> "Month":
        return cls(day.year, day.month)

    @classmethod
    def fromisoformat(cls, text: str) -> "Month":
        return cls.of(date.fromisoformat(f"{text}-01"))

    @property
    def first_day(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def last_day(self) -> date:
        return self.day(31)

    def day(self, number: int) -> date:
        """That day of the month, or its last if the month is shorter."""
        return date(self.year, self.number, min(number, monthrange(self.year, self.number)[1]))

    def days(self) -> list[date]:
        return list(days_between(self.first_day, self.last_day))

    def through(self, last: "Month") -> list["Month"]:
        count = (last.year - self.year) * 12 + last.number - self.number + 1
        return [self + offset for offset in range(count)]

    def __add__(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return Month(year, index + 1)

    def __sub__(self, months: int) -> "Month":
        return self + -months

    def __contains__(self, day: date) -> bool:
        return (day.year, day.month) == (self.year, self.number)

    def __str__(self) -> str:
        return f"{self.year:04d}-{self.number:02d}"


def days_between(first: date, last: date) -> Iterator[date]:
    """Both ends included."""
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))


def add_months(start: date, months: int) -> date:
    """Keeps the day, or takes a shorter month's last."""
    return (Month.of(start) + months).day(start.day)


def full_months(start: date, end: date) -> int:
    """The largest n for which start + n months is not after `end`."""
    months = (end.year - start.year) * 12 + end.month - start.month
    return months if add_months(start, months) <= end else months - 1
