"""Shares move from one account to another, so none is made or lost. A balance is a sum of moves."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from enum import StrEnum
from typing import NamedTuple


class Party(StrEnum):
    # Where new shares come from, and where resold ones go. The only balance that may be negative.
    OUTSIDE = "outside"
    HOLDER = "holder"
    # Recalled by a decision, and in the holder's name until the transfer.
    FOR_COMPANY = "for-company"
    FOR_UNION = "for-union"
    COMPANY = "company"
    UNION = "union"
    HEIRS = "heirs"


# These keep one account for the programme. The others keep one for each holding.
POOLED = (Party.OUTSIDE, Party.COMPANY, Party.UNION)
UNDER_RECALL = (Party.FOR_COMPANY, Party.FOR_UNION)
# A lock is named by its length in months from the programme's start.
FREE = 0


class Account(NamedTuple):
    party: str
    holding: int | None
    lock: int
    # Bonus and dividend shares, as against those that were bought.
    derived: bool


def account(party: str, holding: int | None, lock: int, derived: bool) -> Account:
    return Account(party, None, lock, False) if party in POOLED else Account(party, holding, lock, derived)


class Move(NamedTuple):
    day: date
    holding: int | None
    source: str
    target: str
    shares: int
    source_lock: int = FREE
    target_lock: int = FREE
    derived: bool = False
    # Đồng that go with the move: a price paid, or a cash dividend, which moves no share.
    amount: int = 0

    @property
    def from_account(self) -> Account:
        return account(self.source, self.holding, self.source_lock, self.derived)

    @property
    def to_account(self) -> Account:
        return account(self.target, self.holding, self.target_lock, self.derived)

    def undone(self) -> "Move":
        """Dated as the mistake was, so that every past position comes right."""
        return self._replace(shares=-self.shares, amount=-self.amount)


Balances = Mapping[Account, int]


def move_out(
    day: date, held: Account, shares: int, target: str, *, lock: int | None = None, amount: int = 0
) -> Move:
    """The shares keep their lock unless another is given."""
    target_lock = held.lock if lock is None else lock
    return Move(day, held.holding, held.party, target, shares, held.lock, target_lock, held.derived, amount)


def balances(moves: Iterable[Move], day: date = date.max) -> dict[Account, int]:
    """At the end of that day."""
    found: dict[Account, int] = defaultdict(int)
    for move in moves:
        if move.day <= day:
            found[move.from_account] -= move.shares
            found[move.to_account] += move.shares
    return {held: shares for held, shares in found.items() if shares and held.party != Party.OUTSIDE}


def _histories(moves: Iterable[Move]) -> dict[Account, list[tuple[date, int]]]:
    """Each account's balance at the end of each day on which it moved."""
    changes: dict[Account, dict[date, int]] = defaultdict(lambda: defaultdict(int))
    for move in moves:
        if move.shares:
            changes[move.from_account][move.day] -= move.shares
            changes[move.to_account][move.day] += move.shares
    histories: dict[Account, list[tuple[date, int]]] = {}
    for held, by_day in changes.items():
        if held.party != Party.OUTSIDE:
            balance = 0
            histories[held] = [(day, balance := balance + by_day[day]) for day in sorted(by_day)]
    return histories


def available(moves: Iterable[Move], day: date) -> dict[Account, int]:
    """What can leave each account on that day without overdrawing it then or later."""
    found = {}
    for held, history in _histories(moves).items():
        on_the_day = [0, *(balance for when, balance in history if when <= day)][-1]
        lowest = min([on_the_day, *(balance for when, balance in history if when > day)])
        if lowest > 0:
            found[held] = lowest
    return found


def first_overdraft(
    moves: Iterable[Move], holdings: Collection[int] | None = None
) -> tuple[date, Account] | None:
    """Among the pooled accounts and those of these holdings; None means every holding."""
    overdrawn = (
        (day, held)
        for held, history in _histories(moves).items()
        if holdings is None or held.holding is None or held.holding in holdings
        for day, balance in history
        if balance < 0
    )
    return min(overdrawn, key=lambda each: each[0], default=None)


def of_party(held: Balances, *parties: str) -> dict[Account, int]:
    return {each: shares for each, shares in held.items() if each.party in parties}
