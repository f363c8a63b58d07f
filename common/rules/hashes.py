"""The hash that seals a record, the same on either database."""

import hashlib
import json
from typing import Any

from common.rules.steps import plain


def digest(value: Any) -> str:
    """Stored for good: `verify` compares old hashes with this, so its result never changes."""
    return hashlib.sha256(json.dumps(plain(value), sort_keys=True).encode()).hexdigest()
