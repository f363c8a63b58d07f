"""An approved run never changes. A recomputed month posts what is due less what was posted."""

from collections.abc import Iterable
from dataclasses import replace

from common.rules.steps import step
from payroll.rules.lines import RECOMPUTED, Kind, Line


def differences(due: Iterable[Line], posted: Iterable[Line], month: str, code: str) -> list[Line]:
    """`code` names the closing step: the tail of last month, or a correction."""
    sums: dict[tuple[Kind, str], Line] = {}
    for line in posted:
        if line.kind not in RECOMPUTED:
            continue
        key = (line.kind, line.source)
        sums[key] = _combined(sums[key], line, 1) if key in sums else line
    pairs = [(line, sums.pop((line.kind, line.source), None)) for line in due]
    pairs += [(_combined(before, before, -1), before) for before in sums.values()]
    lines = []
    for now, before in pairs:
        before = before or Line(now.kind, 0)
        if (now.amount, now.exempt, now.days) != (before.amount, before.exempt, before.days):
            change = _combined(now, before, -1)
            closing = step(code, change.amount, due=now.amount, posted=before.amount, month=month)
            change.month, change.steps = month, [*now.steps, closing]
            lines.append(change)
    return lines


def _combined(line: Line, other: Line, sign: int) -> Line:
    return replace(
        line,
        amount=line.amount + sign * other.amount,
        exempt=line.exempt + sign * other.exempt,
        days=line.days + sign * other.days,
        leave_days=line.leave_days + sign * other.leave_days,
        share=line.share + sign * other.share,
    )
