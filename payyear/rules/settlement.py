"""Advances against approved pay, what is left of the fund, and a schedule of deductions (B 9, S 8)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from common.rules.dates import Month
from common.rules.money import apportion
from common.rules.steps import Step, step
from payyear.rules.terms import DEFAULTS, Terms


@dataclass(frozen=True)
class Settled:
    recover: int
    pay: int
    last_day: date | None
    steps: list[Step]


def top_up_deadline(approved_on: date) -> date:
    """B 9.2: the end of the month after approval. Read to cover executives and staff too."""
    return (Month.of(approved_on) + 1).last_day


def settle(
    year: int, advanced: int, approved: int, approved_on: date, earlier: int = 0, terms: Terms = DEFAULTS
) -> Settled:
    """`earlier` is the net of the year's earlier settlements, so that nothing is settled twice."""
    difference = approved - advanced - earlier
    code = "payyear.further_difference" if earlier else "payyear.difference"
    steps = [step(code, difference, approved=approved, advanced=advanced, earlier=earlier)]
    if not difference:
        return Settled(0, 0, None, steps)
    if difference > 0:
        last_day = top_up_deadline(approved_on)
        return Settled(0, difference, last_day, [*steps, step("payyear.pay_by", last_day, day=approved_on)])
    last_day = terms.last_day(year)
    return Settled(-difference, 0, last_day, [*steps, step("payyear.recover_by", last_day)])


@dataclass(frozen=True)
class Remainder:
    # What each underpaid executive gets beyond their advances.
    top_ups: dict[str, int]
    performance_pool: int
    # Left in a year without profit, which has no performance pay.
    unspent: int
    charged_to_next_year: int
    steps: list[Step]


def divide_remainder(
    *, fund: int, charged: int, advanced: int, reserve: int, shortfalls: Mapping[str, int], profit: int
) -> Remainder:
    """S 8. `fund` and `advanced` are the staff's; `shortfalls` are approved pay less advances, by executive.

    The two groups share one fund, so staff advances over their part cut the executives' top-ups first.
    """
    owed = sum(shortfalls.values())
    left = fund + owed - charged - advanced - reserve
    steps = [
        step("payyear.left", left, fund=fund, owed=owed, charged=charged, advanced=advanced, reserve=reserve)
    ]
    if left < owed:
        top_ups = apportion(max(left, 0), shortfalls) if owed else dict(shortfalls)
        if owed:
            steps.append(step("payyear.top_ups_cut", max(left, 0), owed=owed))
        if left < 0:
            steps.append(step("payyear.charged_to_next_year", -left))
        return Remainder(top_ups, 0, 0, max(-left, 0), steps)
    rest = left - owed
    steps.append(
        step("payyear.performance_pool" if profit > 0 else "payyear.unspent", rest, left=left, owed=owed)
    )
    return Remainder(dict(shortfalls), rest if profit > 0 else 0, 0 if profit > 0 else rest, 0, steps)


@dataclass(frozen=True)
class Instalment:
    pay_date: date
    amount: int
    balance: int


@dataclass(frozen=True)
class Schedule:
    instalments: list[Instalment]
    # What deductions cannot reach by the last day.
    cash_due: int


def schedule(balance: int, monthly: int, room: Mapping[date, int], last_day: date) -> Schedule:
    """`room` is the most that each pay date can bear. A run paid after `last_day` is too late."""
    instalments = []
    for pay_date in sorted(room):
        amount = min(balance, monthly, room[pay_date])
        if amount > 0 and pay_date <= last_day:
            balance -= amount
            instalments.append(Instalment(pay_date, amount, balance))
    return Schedule(instalments, balance)
