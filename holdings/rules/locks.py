"""Which shares are locked on a day, and how a part of them is chosen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import TypeVar

from common.rules.dates import ONE_DAY, add_months, full_months
from common.rules.money import Exact
from holdings.rules.ledger import FREE, UNDER_RECALL, Account, Balances, Party

K = TypeVar("K")
# Decree 245/2025: from this day, shares that the company buys back lose their lock.
BUY_BACK_FREES_FROM = date(2025, 9, 11)


@dataclass(frozen=True)
class LockClock:
    """When a programme's locks start. Until the day is known, nothing is free and dates are expected."""

    start: date
    expected: bool = False

    def locked_until(self, lock: int) -> date:
        return add_months(self.start, lock)

    def is_locked(self, lock: int, day: date) -> bool:
        """Locked through start + n months, and free the next day."""
        return lock != FREE and (self.expected or day <= self.locked_until(lock))

    def shortest_running(self, day: date) -> int:
        """Locks of this many months or more are locked on that day, and no others."""
        return 1 if self.expected or day <= self.start else full_months(self.start, day - ONE_DAY) + 1


@dataclass
class Position:
    locked: int = 0
    free: int = 0
    under_recall: int = 0
    # Of the locked: past their date, and kept back until a case is decided.
    withheld: int = 0
    # Of the total: bonus and dividend shares.
    derived: int = 0
    # Not in the total.
    inherited: int = 0

    @property
    def total(self) -> int:
        return self.locked + self.free + self.under_recall


def position(held: Balances, clock: LockClock, day: date, withheld_from: date | None = None) -> Position:
    """`withheld_from` is the day of an event that awaits a decision: what was locked then stays locked."""
    found = Position()
    for each, shares in held.items():
        if each.party == Party.HEIRS:
            found.inherited += shares
            continue
        found.derived += shares * each.derived
        if each.party in UNDER_RECALL:
            found.under_recall += shares
        elif clock.is_locked(each.lock, day):
            found.locked += shares
        elif withheld_from and clock.is_locked(each.lock, withheld_from):
            found.locked += shares
            found.withheld += shares
        else:
            found.free += shares
    return found


def locked_on(held: Balances, clock: LockClock, day: date) -> dict[Account, int]:
    return {each: shares for each, shares in held.items() if clock.is_locked(each.lock, day)}


def bought(held: Balances) -> int:
    return sum(shares for each, shares in held.items() if not each.derived)


def spread(total: int, weights: Mapping[K, Exact]) -> dict[K, int]:
    """Rounds the running total down, so that the last takes the remainder."""
    if len(weights) == 1:
        return dict.fromkeys(weights, total) if total else {}
    whole = sum(Fraction(weight) for weight in weights.values())
    running, given, parts = Fraction(0), 0, {}
    for key, weight in weights.items():
        running += Fraction(weight)
        if part := total * running // whole - given:
            parts[key] = part
            given += part
    return parts


def latest_first(held: Balances, shares: int) -> dict[Account, int]:
    """That many bought shares from the latest tranches, with their part of each tranche's derived shares."""
    taken = {}
    for each in sorted((each for each in held if not each.derived), key=lambda each: -each.lock):
        if part := min(shares, held[each]):
            taken[each] = part
            shares -= part
            offspring = each._replace(derived=True)
            if derived := held.get(offspring, 0) * part // held[each]:
                taken[offspring] = derived
    return taken


def less(held: Balances, taken: Balances) -> dict[Account, int]:
    return {each: left for each, shares in held.items() if (left := shares - taken.get(each, 0))}


def remaining_weights(tranches: Sequence[tuple[int, Exact]], freed_percent: Exact) -> dict[int, Fraction]:
    """A schedule's (months, percent) tranches, less the part of a holding that is already free."""
    weights, skipped = {}, Fraction(freed_percent)
    for months, percent in sorted(tranches):
        used = min(skipped, Fraction(percent))
        skipped -= used
        if used < Fraction(percent):
            weights[months] = Fraction(percent) - used
    return weights


def percent_free(tranches: Iterable[tuple[int, Exact]], after_months: int) -> Fraction:
    return sum((Fraction(percent) for months, percent in tranches if months <= after_months), Fraction(0))
