"""From a person's marks to a score and its coefficient."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from common.rules.dates import full_months
from common.rules.messages import N_
from common.rules.steps import Step, step
from esop.rules.candidates import Candidate, Mark, fact

LOWEST_MARK, HIGHEST_MARK = 1, 10
TENTH, HUNDREDTH = Decimal("0.1"), Decimal("0.01")
SCORE_PARTS = ("role", "potential", "result", "tenure")
POTENTIAL_PARTS = ("succession", "versatility", "age")
MARKS = (
    Mark(
        "role",
        N_("Strategic role"),
        ("Vai trò chiến lược", "Vai trò"),
        N_(
            "8–10: shapes investment, finance or business growth, or heads a group I or II company. "
            "6–7: builds and runs systems, or heads a group III company. 1–5: a supporting function."
        ),
    ),
    Mark(
        "potential",
        N_("Potential"),
        ("Tiềm năng", "Tiềm năng đóng góp"),
        N_("Give it ready-made, or leave it empty and give succession, versatility and age."),
    ),
    Mark(
        "succession",
        N_("Succession"),
        ("Tiềm năng kế cận", "Kế cận"),
        N_("8–10: in line for the executive. 6–7: in line to head a unit. 1–5: in no succession plan."),
    ),
    Mark(
        "versatility",
        N_("Versatility"),
        ("Tiềm năng đa nhiệm", "Đa nhiệm"),
        N_("8–10: could readily take on other fields. 6–7: might do so. 1–5: keeps to one field."),
    ),
    Mark("age", N_("Age mark"), ("Điểm độ tuổi", "Độ tuổi")),
    Mark(
        "result",
        N_("Work result"),
        ("Kết quả công việc",),
        N_("9–10: well above target. 7–8: on target. 5–6: 80% of target or more. 1–4: under 80%."),
    ),
    Mark(
        "tenure",
        N_("Tenure mark"),
        ("Điểm thâm niên",),
        N_("Leave it empty to take it from the start of service."),
    ),
    Mark(
        "achievement",
        N_("Achievement"),
        ("Hệ số thành tích",),
        N_("1,50–1,99: a breakthrough. 1,00–1,49: a part in key projects. Under 1,00: steady work."),
    ),
)


@dataclass(frozen=True)
class Band:
    """`value` applies from `start` up to the next band."""

    start: Decimal
    value: Decimal


@dataclass(frozen=True)
class AgeBand:
    from_age: int
    lowest: int
    highest: int


def _bands(text: str) -> tuple[Band, ...]:
    return tuple(Band(*map(Decimal, pair.split(":"))) for pair in text.split())


@dataclass(frozen=True)
class Scorecard:
    """Weights are percentages. The first four make the score; the next three make the potential mark."""

    role: Decimal = Decimal(35)
    potential: Decimal = Decimal(35)
    result: Decimal = Decimal(20)
    tenure: Decimal = Decimal(10)
    succession: Decimal = Decimal(40)
    versatility: Decimal = Decimal(40)
    age: Decimal = Decimal(20)
    coefficients: tuple[Band, ...] = _bands(
        "9.6:1.5 9.1:1.4 8.6:1.3 8.0:1.2 7.6:1.1 7.0:1.0 6.6:0.9 6.0:0.8 5.6:0.7 5.0:0.6 0:0.5"
    )
    tenure_marks: tuple[Band, ...] = _bands("20:10 15:9 10:8 5:7 3:6 1:5 0:1")
    age_marks: tuple[AgeBand, ...] = (
        AgeBand(55, 1, 2),
        AgeBand(50, 3, 5),
        AgeBand(40, 6, 7),
        AgeBand(0, 8, 10),
    )
    lowest_achievement: Decimal = Decimal("0.10")
    highest_achievement: Decimal = Decimal("3.00")
    warn_achievement_from: Decimal = Decimal("2.00")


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
