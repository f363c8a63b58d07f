"""The chart of advances against the fund, as whole-number coordinates for an SVG."""

from dataclasses import dataclass
from fractions import Fraction

from common.rules.dates import Month
from common.rules.display import number
from common.rules.money import rounded
from payyear.models import PayYear
from payyear.selectors.advances import Advances

LEFT, RIGHT, TOP, BOTTOM = 70, 710, 24, 230
MILLION, BILLION = 10**6, 10**9


@dataclass(frozen=True)
class Bar:
    month: Month
    paid: int
    # Since the year began, opening figures included; None for a month not yet paid.
    so_far: int | None
    # The part of the fund that falls due by then, spread evenly.
    pace: int
    x: int
    width: int
    y: int
    pace_y: int

    @property
    def height(self) -> int:
        return BOTTOM - self.y

    @property
    def middle(self) -> int:
        return self.x + self.width // 2


@dataclass(frozen=True)
class Chart:
    bars: list[Bar]
    fund_y: int
    # Each a height, and its label in millions or billions.
    ticks: list[tuple[int, str]]
    in_billions: bool
    total: int


def advances_chart(pay_year: PayYear, paid: Advances, fund: int) -> Chart:
    months, so_far = pay_year.months, pay_year.opening_wages + paid.opening.total()
    total = so_far + paid.by_month.total()
    top, slot = max(fund, total, 1), (RIGHT - LEFT) // len(months)
    last = max(paid.by_month, default=None)

    def y(amount: int) -> int:
        return BOTTOM - (BOTTOM - TOP) * max(amount, 0) // top

    bars = []
    for index, month in enumerate(months):
        so_far += paid.by_month[month]
        reached, pace = last is not None and month <= last, rounded(Fraction(fund * (index + 1), len(months)))
        x = LEFT + index * slot + slot // 6
        bars.append(
            Bar(
                month,
                paid.by_month[month],
                so_far if reached else None,
                pace,
                x,
                slot * 2 // 3,
                y(so_far),
                y(pace),
            )
        )
    unit = max(10 ** (len(str(top // 2)) - 1), MILLION)
    gap = next(unit * each for each in (1, 2, 5, 10) if top // (unit * each) <= 6)
    scale = BILLION if gap >= BILLION else MILLION
    ticks = [(y(tick), number(tick // scale)) for tick in range(0, top + 1, gap)]
    return Chart(bars, y(fund), ticks, scale == BILLION, total)
