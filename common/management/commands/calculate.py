import json
import sys
from argparse import ArgumentParser
from decimal import Decimal
from pathlib import Path
from typing import Any

from common import commands
from common.calculators import CALCULATORS, calculate
from common.rules.messages import N_, Refusal


class Command(commands.Command):
    help = "Computes one rule from JSON, with its steps. Needs no database."
    uses_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("rule", choices=sorted(CALCULATORS))
        parser.add_argument("file", nargs="?", default="-", help="standard input by default")
        parser.add_argument("--format", choices=["json"], default="json")

    def handle(self, *args: Any, rule: str, file: str, **options: Any) -> None:
        inputs = _read_json(file)
        if isinstance(inputs, list):
            self.write_json([_result_or_error(rule, item) for item in inputs])
        else:
            self.write_json(calculate(rule, inputs))


def _read_json(file: str) -> Any:
    try:
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        return json.loads(content, parse_float=Decimal, parse_constant=str)
    except OSError as error:
        raise Refusal(N_("Cannot read {file}: {cause}"), file=file, cause=error.strerror) from None
    except (ValueError, RecursionError) as error:
        raise Refusal(N_("The input is not valid JSON: {cause}"), cause=error) from None


def _result_or_error(rule: str, inputs: object) -> dict[str, Any]:
    try:
        return calculate(rule, inputs)
    except Refusal as refusal:
        return {"error": commands.describe(refusal)}
