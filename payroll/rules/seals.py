"""Hashes of stored pay, the same on either database."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from common.rules.steps import plain

# One spelling for one value, however the database has reordered its keys.
canonical = json.JSONEncoder(
    sort_keys=True, separators=(",", ":"), default=plain, check_circular=False
).encode


def seal(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()


def seal_payslip(columns: Sequence[Any], lines: str, workings: str) -> str:
    """`lines` and `workings` come as canonical text, which a run has already made in order to store them."""
    return hashlib.sha256(f"{canonical(columns)}{lines}{workings}".encode()).hexdigest()
