"""The worked cases and sample files in tests/data."""

import json
from pathlib import Path

import pytest

from common.calculators import calculate
from common.rules.messages import Refusal
from common.wording import word_steps

DATA = Path(__file__).parent / "data"
SAMPLES = DATA / "samples"


def examples(*rules):
    """Parametrises a test with `rule` and `case`, for `check_example`."""
    cases = [
        pytest.param(rule, case, id=f"{rule}: {case['name']}")
        for rule in rules
        for case in json.loads((DATA / "examples" / f"{rule}.json").read_text())
    ]
    return pytest.mark.parametrize(("rule", "case"), cases)


def check_example(rule, case):
    if "refused" in case:
        with pytest.raises(Refusal) as refusal:
            calculate(rule, case["input"])
        assert refusal.value.field == case["refused"]
    else:
        result = calculate(rule, case["input"])
        assert {key: result[key] for key in case["expect"]} == case["expect"]
        assert word_steps(result["steps"])
