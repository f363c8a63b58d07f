"""What a timesheet's symbols mean."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from common.rules.text import normal_form
from people.rules.calendar import FULL, HALF, NONE


class Meaning(StrEnum):
    WORK = "work"
    TRIP = "trip"
    MEETING = "meeting"
    ANNUAL_LEAVE = "annual-leave"
    PERSONAL_LEAVE = "personal-leave"
    IN_LIEU = "in-lieu"
    HOLIDAY = "holiday"
    SICK = "sick"
    CHILD_SICK = "child-sick"
    MATERNITY = "maternity"
    ACCIDENT = "accident"
    # Labour Code Art. 99: the employer's fault, outside causes, the worker's own fault.
    STOPPAGE = "stoppage"
    STOPPAGE_OUTSIDE = "stoppage-outside"
    STOPPAGE_OWN = "stoppage-own"
    UNPAID = "unpaid"


WORKED = (Meaning.WORK, Meaning.TRIP, Meaning.MEETING)
PAID_LEAVE = (Meaning.ANNUAL_LEAVE, Meaning.PERSONAL_LEAVE)
PAID = (*WORKED, *PAID_LEAVE, Meaning.IN_LIEU, Meaning.ACCIDENT, Meaning.STOPPAGE)
INSURANCE_PAYS = (Meaning.SICK, Meaning.CHILD_SICK, Meaning.MATERNITY)
# What a leave record can be for.
LEAVE = (*PAID_LEAVE, Meaning.IN_LIEU, *INSURANCE_PAYS, Meaning.ACCIDENT, Meaning.UNPAID)


@dataclass(frozen=True)
class Mark:
    """A symbol. Each part is 0, 0.5 or 1 **of the scheduled day**: multiply it by `calendar.scheduled`."""

    symbol: str
    meaning: Meaning
    # For a split day such as P/2: `meaning` takes one half, and this the other.
    other_half: Meaning | None = None

    def part(self, *meanings: Meaning) -> Decimal:
        halves = (self.meaning in meanings) + ((self.other_half or self.meaning) in meanings)
        return (NONE, HALF, FULL)[halves]

    @cached_property
    def paid(self) -> Decimal:
        """At the contract salary. A stoppage from outside causes has an agreed rate, so it is not here."""
        return self.part(*PAID)

    @cached_property
    def worked(self) -> Decimal:
        """At work, on a trip, or at meetings and study."""
        return self.part(*WORKED)

    @cached_property
    def annual_leave(self) -> Decimal:
        return self.part(Meaning.ANNUAL_LEAVE)

    def on(self, scheduled: Decimal) -> "Mark":
        """The mark as it reads on a day of that length."""
        return self.on_half_day if scheduled == HALF else self

    @cached_property
    def on_half_day(self) -> "Mark":
        """Offices write X/2 or 0,5 for a half-day Saturday worked in full: the first half is the one scheduled."""
        return replace(self, other_half=None) if self.other_half else self


@dataclass(frozen=True)
class DefaultSymbol:
    mark: Mark
    name: str
    key: str = ""
    spellings: str = ""


DEFAULT_SYMBOLS = (
    DefaultSymbol(Mark("X", Meaning.WORK), "Đi làm", "x", "+ 1"),
    DefaultSymbol(
        Mark("X/2", Meaning.WORK, Meaning.UNPAID), "Làm nửa ngày, nửa ngày không lương", "/", "0,5 1/2"
    ),
    DefaultSymbol(Mark("CT", Meaning.TRIP), "Công tác", "c"),
    DefaultSymbol(Mark("H", Meaning.MEETING), "Hội nghị, học tập", "h"),
    DefaultSymbol(Mark("P", Meaning.ANNUAL_LEAVE), "Nghỉ phép năm", "p"),
    DefaultSymbol(Mark("P/2", Meaning.ANNUAL_LEAVE, Meaning.WORK), "Nghỉ phép nửa ngày, làm nửa ngày", "2"),
    DefaultSymbol(Mark("R", Meaning.PERSONAL_LEAVE), "Nghỉ việc riêng có lương", "r"),
    DefaultSymbol(Mark("NB", Meaning.IN_LIEU), "Nghỉ bù", "b"),
    DefaultSymbol(Mark("L", Meaning.HOLIDAY), "Nghỉ lễ, Tết", "l"),
    DefaultSymbol(Mark("Ô", Meaning.SICK), "Nghỉ ốm", "o"),
    DefaultSymbol(Mark("Cô", Meaning.CHILD_SICK), "Nghỉ chăm con ốm", "e"),
    DefaultSymbol(Mark("TS", Meaning.MATERNITY), "Nghỉ thai sản", "s"),
    DefaultSymbol(Mark("T", Meaning.ACCIDENT), "Nghỉ do tai nạn lao động", "t"),
    DefaultSymbol(Mark("N", Meaning.STOPPAGE), "Ngừng việc do lỗi của công ty", "n"),
    DefaultSymbol(Mark("NK", Meaning.STOPPAGE_OUTSIDE), "Ngừng việc do nguyên nhân khách quan"),
    DefaultSymbol(Mark("NL", Meaning.STOPPAGE_OWN), "Ngừng việc do lỗi của người lao động"),
    DefaultSymbol(Mark("KL", Meaning.UNPAID), "Nghỉ không lương", "k", "Ro 0"),
)


def spelling_key(text: str) -> str:
    """Case and spaces never matter; accents do. 0.5, 0,5 and 0,50 are one spelling, as are 1 and 1.0."""
    key = normal_form(text).replace(" ", "").replace(".", ",")
    whole, comma, decimals = key.partition(",")
    if comma and (whole + decimals).isdecimal():
        return f"{whole or 0},{decimals}".rstrip("0").rstrip(",")
    return key


class Legend:
    """One company's symbols, by every spelling."""

    def __init__(self, spellings: Mapping[Mark, Iterable[str]]) -> None:
        self.marks = {mark.symbol: mark for mark in spellings}
        self.by_key = {
            spelling_key(text): mark for mark, texts in spellings.items() for text in (*texts, mark.symbol)
        }
        self._seen: dict[str, Mark | None] = {}

    def find(self, text: str) -> Mark | None:
        if text not in self._seen:
            self._seen[text] = self.by_key.get(spelling_key(text))
        return self._seen[text]

    def symbol_for(self, meaning: Meaning, other_half: Meaning | None = None) -> str:
        """The first symbol with that meaning, or nothing."""
        marks = self.marks.values()
        return next((m.symbol for m in marks if (m.meaning, m.other_half) == (meaning, other_half)), "")
