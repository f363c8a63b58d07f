"""Hashes of stored pay, the same on either database."""

import hashlib
import json
from typing import Any

from common.rules.steps import plain

_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=plain, check_circular=False)


def seal(value: Any) -> str:
    return hashlib.sha256(_ENCODER.encode(value).encode()).hexdigest()
