"""A run's lines added up as its journal needs them, so that no page reads every payslip."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

# Beside the kinds of line: the amount paid, by how it is paid.
BY_BANK, IN_CASH = "by_bank", "in_cash"


class Sums(Counter[tuple[str, str, str]]):
    """By kind, the department's cost account, and the line's own account."""

    def add(
        self, cost_account: str, bank_account: str, payable: int, lines: Iterable[Mapping[str, Any]]
    ) -> None:
        for entry in lines:
            self[entry["kind"], cost_account, entry.get("account", "")] += entry["amount"]
        self[BY_BANK if bank_account else IN_CASH, "", ""] += payable

    def stored(self) -> list[list[Any]]:
        return [[*map(str, key), amount] for key, amount in sorted(self.items())]
