"""Cash dividends and bonus issues. They go to whoever held shares when the record day began."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from fractions import Fraction

from holdings.rules.ledger import FREE, Account, Balances, Move, Party
from holdings.rules.locks import LockClock, spread


def _by_owner(held: Balances) -> dict[tuple[str, int | None], dict[Account, int]]:
    """Treasury shares earn nothing."""
    owners: dict[tuple[str, int | None], dict[Account, int]] = defaultdict(dict)
    for each in sorted(held, key=lambda each: (each.lock, each.derived)):
        if each.party != Party.COMPANY and held[each] > 0:
            owners[each.party, each.holding][each] = held[each]
    return owners


def cash_dividends(held: Balances, day: date, per_share: int) -> list[Move]:
    return [
        Move(day, holding, Party.OUTSIDE, party, 0, amount=sum(lots.values()) * per_share)
        for (party, holding), lots in _by_owner(held).items()
    ]


def bonus_shares(
    held: Balances, day: date, ratio: Fraction, clock: LockClock, *, inherit_lock: bool
) -> list[Move]:
    """Rounded down once for each owner: the odd part of a share is cancelled."""
    moves = []
    for (party, holding), lots in _by_owner(held).items():
        by_lock: dict[int, int] = defaultdict(int)
        for each, shares in lots.items():
            by_lock[each.lock if inherit_lock and clock.is_locked(each.lock, day) else FREE] += shares
        for lock, shares in spread(int(sum(lots.values()) * ratio), by_lock).items():
            moves.append(Move(day, holding, Party.OUTSIDE, party, shares, target_lock=lock, derived=True))
    return moves


def derived_from(shares: int, ratios_by_day: Iterable[Iterable[Fraction]]) -> int:
    """The bonus shares that these shares have earned, and those that the bonus shares earned in turn."""
    grown = shares
    for ratios in ratios_by_day:
        grown += sum(int(grown * ratio) for ratio in ratios)
    return grown - shares
