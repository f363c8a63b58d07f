"""From a person's marks to a score and its coefficient."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from common.rules.dates import full_months
from common.rules.steps import Step, step
from esop.rules.candidates import Candidate, fact
from esop.rules.terms import AgeBand, Band, Scorecard

LOWEST_MARK, HIGHEST_MARK = 1, 10
TENTH, HUNDREDTH = Decimal("0.1"), Decimal("0.01")
SCORE_PARTS = ("role", "potential", "result", "tenure")
POTENTIAL_PARTS = ("succession", "versatility", "age")


@dataclass
class Working:
    """What a calculation says beside its result. A fault stops it; a warning does not."""

    steps: list[Step] = field(default_factory=list)
    faults: list[Step] = field(default_factory=list)
    warnings: list[Step] = field(default_factory=list)


def band_value(bands: Sequence[Band], value: Decimal | int) -> Decimal:
    return max((band for band in bands if band.start <= value), key=lambda band: band.start).value


def age_band(card: Scorecard, age: int) -> AgeBand:
    return max((band for band in card.age_marks if band.from_age <= age), key=lambda band: band.from_age)


def exact_score(card: Scorecard, person: Candidate, cutoff: date, working: Working) -> Decimal | None:
    """Decimal is exact here: marks and weights are short, and are only multiplied and added."""
    marks = {
        "role": _mark(person, "role", card.role, working),
        "potential": _potential(card, person, cutoff, working) if card.potential else Decimal(0),
        "result": _mark(person, "result", card.result, working),
        "tenure": _tenure(card, person, cutoff, working) if card.tenure else Decimal(0),
    }
    if working.faults:
        return None
    weights = {f"{name}_weight": getattr(card, name) for name in SCORE_PARTS}
    exact = sum((mark * getattr(card, name) for name, mark in marks.items()), Decimal(0)) / 100
    working.steps.append(step("esop.score", rounded_score(exact), exact=exact, **marks, **weights))
    return exact


def rounded_score(exact: Decimal) -> Decimal:
    return exact.quantize(TENTH, ROUND_HALF_UP)


def achievement(card: Scorecard, person: Candidate, working: Working) -> Decimal:
    value = person.marks.get("achievement")
    if value is None:
        working.faults.append(step("esop.missing", column=fact("achievement")))
        return Decimal(0)
    lowest, highest = card.lowest_achievement, card.highest_achievement
    if not lowest <= value <= highest or value != value.quantize(HUNDREDTH):
        working.faults.append(
            step(
                "esop.bad_achievement",
                column=fact("achievement"),
                value=value,
                lowest=lowest,
                highest=highest,
            )
        )
    elif value >= card.warn_achievement_from:
        working.warnings.append(step("esop.high_achievement", value=value, start=card.warn_achievement_from))
    return value


def _mark(person: Candidate, name: str, weight: Decimal, working: Working) -> Decimal:
    value = person.marks.get(name)
    if value is None:
        if weight:
            working.faults.append(step("esop.missing", column=fact(name)))
        return Decimal(0)
    if not LOWEST_MARK <= value <= HIGHEST_MARK:
        working.faults.append(step("esop.bad_mark", column=fact(name), value=value))
    elif value % 1 and name != "potential":
        working.warnings.append(step("esop.fraction", column=fact(name), value=value))
    return value


def _potential(card: Scorecard, person: Candidate, cutoff: date, working: Working) -> Decimal:
    given = "potential" in person.marks
    needed = [name for name in POTENTIAL_PARTS if getattr(card, name)]
    known = [name for name in needed if name in person.marks]
    if not known or (given and known != needed):
        return _mark(person, "potential", card.potential, working)
    marks = {name: _mark(person, name, getattr(card, name), working) for name in POTENTIAL_PARTS}
    if person.birth_date and "age" in person.marks:
        age = max(full_months(person.birth_date, cutoff) // 12, 0)
        band = age_band(card, age)
        if not band.lowest <= marks["age"] <= band.highest:
            working.warnings.append(
                step(
                    "esop.age_mismatch", mark=marks["age"], age=age, lowest=band.lowest, highest=band.highest
                )
            )
    derived = sum((mark * getattr(card, name) for name, mark in marks.items()), Decimal(0)) / 100
    if given:
        if derived != person.marks["potential"]:
            working.warnings.append(
                step("esop.potential_mismatch", mark=person.marks["potential"], derived=derived)
            )
        return _mark(person, "potential", card.potential, working)
    weights = {f"{name}_weight": getattr(card, name) for name in POTENTIAL_PARTS}
    working.steps.append(step("esop.potential", derived, **marks, **weights))
    return derived


def _tenure(card: Scorecard, person: Candidate, cutoff: date, working: Working) -> Decimal:
    if not person.start:
        return _mark(person, "tenure", card.tenure, working)
    years = max(full_months(person.start, cutoff) // 12, 0)
    derived = band_value(card.tenure_marks, years)
    if "tenure" not in person.marks:
        working.steps.append(step("esop.tenure", derived, start=person.start, cutoff=cutoff, years=years))
        return derived
    if person.marks["tenure"] != derived:
        working.warnings.append(
            step("esop.tenure_mismatch", mark=person.marks["tenure"], years=years, derived=derived)
        )
    return _mark(person, "tenure", card.tenure, working)
