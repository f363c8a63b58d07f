"""How many shares each person gets. Arithmetic is exact until the programme's one rounding."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.rules.dates import add_months, full_months
from common.rules.money import Rounding, rounded
from common.rules.steps import Step, step
from esop.rules import eligibility, scorecard
from esop.rules.candidates import Candidate, fact
from esop.rules.scorecard import Working
from esop.rules.terms import ZERO, Post, Terms


@dataclass(frozen=True, slots=True)
class Basis:
    """All that one person's quantity depends on, besides the rates."""

    weight: Decimal = ZERO
    years: int = 0
    quota: int = 0
    coefficient: Decimal = ZERO
    achievement: Decimal = ZERO
    points: int = 0


@dataclass
class Outcome(Working):
    person: Candidate = field(kw_only=True)
    post: Post | None = None
    eligible: bool = False
    tests: list[Step] = field(default_factory=list)
    basis: Basis = Basis()
    exact_score: Decimal | None = None
    shares: int = 0

    @property
    def counts(self) -> bool:
        return self.eligible and not self.faults


class Rates:
    """A pool, split into its parts and spread over the weights and years of all who count."""

    def __init__(self, terms: Terms, pool: int, bases: Mapping[Basis, int]) -> None:
        self.terms, self.pool = terms, pool
        weight_percent, years_percent = Fraction(terms.weight_percent), Fraction(terms.years_percent)
        self.by_weight = rounded(pool * weight_percent / 100, Rounding.DOWN)
        self.by_years = rounded(pool * (weight_percent + years_percent) / 100, Rounding.DOWN) - self.by_weight
        self.weights = sum((basis.weight * count for basis, count in bases.items()), ZERO)
        self.years = sum(basis.years * count for basis, count in bases.items())
        self.per_weight = self.by_weight / Fraction(self.weights) if self.weights else Fraction(0)
        self.per_year = Fraction(self.by_years, self.years) if self.years else Fraction(0)

    def parts(self, basis: Basis) -> tuple[Fraction | int, Fraction | int, Fraction | int]:
        """By weight, by years and by scorecard. A part that the programme lacks costs no arithmetic."""
        return (
            self.per_weight * Fraction(basis.weight) if basis.weight else 0,
            self.per_year * basis.years if basis.years else 0,
            Fraction(basis.quota * basis.coefficient * basis.achievement) if basis.quota else 0,
        )

    def quantity(self, basis: Basis) -> int:
        return self._rounded(sum(self.parts(basis))) + basis.points * self.terms.shares_per_point

    def _rounded(self, exact: Fraction | int) -> int:
        return rounded(exact, self.terms.rounding, self.terms.rounding_unit)

    def steps(self, basis: Basis) -> list[Step]:
        terms, (by_weight, by_years, scored), steps = self.terms, self.parts(basis), []
        values: dict[str, int | Decimal]
        if terms.weight_percent:
            values = {"part": self.by_weight, "pool": self.pool, "percent": terms.weight_percent}
            steps.append(step("esop.by_weight", by_weight, weight=basis.weight, total=self.weights, **values))
        if terms.years_percent and basis.years:
            steps.append(
                step("esop.by_years", by_years, part=self.by_years, years=basis.years, total=self.years)
            )
        if terms.uses_scorecard:
            values = {
                "quota": basis.quota,
                "coefficient": basis.coefficient,
                "achievement": basis.achievement,
            }
            steps.append(step("esop.by_scorecard", scored, **values))
        exact, extra = by_weight + by_years + scored, basis.points * terms.shares_per_point
        shares = self._rounded(exact) + extra
        code = "esop.rounded_down" if terms.rounding == Rounding.DOWN else "esop.rounded_half_up"
        steps.append(step(code, shares - extra, exact=exact, unit=terms.rounding_unit))
        if terms.shares_per_point:
            steps.append(
                step(
                    "esop.contribution",
                    shares,
                    base=shares - extra,
                    points=basis.points,
                    each=terms.shares_per_point,
                )
            )
        return steps


@dataclass(frozen=True)
class Allocation:
    outcomes: list[Outcome]
    rates: Rates

    @property
    def total(self) -> int:
        return sum(outcome.shares for outcome in self.outcomes)


def allocate(
    terms: Terms, people: Iterable[Candidate], *, pool: int, cutoff: date, seniority_from: date | None = None
) -> Allocation:
    """In the order given, which changes no one's shares. Nothing is trimmed to fit the pool."""
    ranked = sorted(terms.posts, key=lambda post: -post.weight)
    outcomes = [_assess(terms, ranked, person, cutoff, seniority_from) for person in people]
    bases = Counter(outcome.basis for outcome in outcomes if outcome.counts)
    rates = Rates(terms, pool, bases)
    # Thousands of people share a few dozen bases.
    steps = {basis: rates.steps(basis) for basis in bases}
    for outcome in outcomes:
        if outcome.counts:
            outcome.steps += steps[outcome.basis]
            outcome.shares = outcome.steps[-1].result
    return Allocation(outcomes, rates)


def largest_pool(allocation: Allocation, limit: int, fixed: Mapping[int, int] | None = None) -> int | None:
    """The largest pool, up to `limit`, whose list fits `limit`; None if no pool does.

    `fixed` gives adjusted quantities by position in the list. A larger pool never gives anyone less.
    """
    fixed, terms = fixed or {}, allocation.rates.terms
    if not (terms.weight_percent or terms.years_percent):
        total = sum(fixed.get(index, each.shares) for index, each in enumerate(allocation.outcomes))
        return limit if total <= limit else None
    counted = [(index, each.basis) for index, each in enumerate(allocation.outcomes) if each.counts]
    everyone = Counter(basis for _, basis in counted)
    moving = Counter(basis for index, basis in counted if index not in fixed)

    def fits(pool: int) -> bool:
        rates = Rates(terms, pool, everyone)
        return sum(fixed.values()) + sum(rates.quantity(basis) * n for basis, n in moving.items()) <= limit

    if not fits(1):
        return None
    low, high = 1, limit
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if fits(middle) else (low, middle - 1)
    return low


def service_years(start: date, cutoff: date) -> int:
    """An odd part over six months, even by a day, counts as a year."""
    years = max(full_months(start, cutoff) // 12, 0)
    return years + (add_months(start, years * 12 + 6) < cutoff)


def _assess(
    terms: Terms, ranked: Sequence[Post], person: Candidate, cutoff: date, seniority_from: date | None
) -> Outcome:
    posts = [post for post in ranked if post.code in person.posts]
    outcome = Outcome(person=person, post=posts[0] if posts else None)
    outcome.tests = list(eligibility.tests(terms, person, posts, cutoff))
    outcome.eligible = all(test.result for test in outcome.tests)
    if not outcome.eligible and person.exception and posts and not person.left_on:
        outcome.eligible = True
        outcome.tests.append(step("esop.exception", True, reason=person.exception))
    if unknown := set(person.posts) - {post.code for post in posts}:
        outcome.faults.append(
            step("esop.unknown_post", column=fact("posts"), value=", ".join(sorted(unknown)))
        )
    if not outcome.eligible:
        return outcome
    if not person.exception:
        outcome.faults += eligibility.missing_facts(terms, person, posts)
    quota, coefficient, achievement = (
        _scored(terms, outcome, posts[0], cutoff) if terms.uses_scorecard else (0, ZERO, ZERO)
    )
    outcome.basis = Basis(
        weight=posts[0].weight if terms.weight_percent else ZERO,
        years=_years(outcome, posts, cutoff, seniority_from) if terms.years_percent else 0,
        quota=quota,
        coefficient=coefficient,
        achievement=achievement,
        points=_points(terms, outcome) if terms.shares_per_point else 0,
    )
    return outcome


def _years(outcome: Outcome, posts: Sequence[Post], cutoff: date, seniority_from: date | None) -> int:
    person = outcome.person
    if person.non_executive or not all(post.earns_years for post in posts):
        outcome.steps.append(step("esop.no_years", 0))
        return 0
    if not person.start:
        if (missing := step("esop.missing", column=fact("start"))) not in outcome.faults:
            outcome.faults.append(missing)
        return 0
    start = max(person.start, seniority_from or person.start)
    years = service_years(start, cutoff)
    outcome.steps.append(step("esop.years", years, start=start, cutoff=cutoff))
    return years


def _scored(terms: Terms, outcome: Outcome, post: Post, cutoff: date) -> tuple[int, Decimal, Decimal]:
    card, person = terms.scorecard, outcome.person
    outcome.exact_score = scorecard.exact_score(card, person, cutoff, outcome)
    achievement = scorecard.achievement(card, person, outcome)
    group = person.group or (terms.groups[0] if len(terms.groups) == 1 else "")
    if not group:
        outcome.faults.append(step("esop.missing", column=fact("group")))
    elif group not in post.quotas:
        outcome.faults.append(step("esop.no_quota", column=fact("group"), post=post.label, group=group))
    if outcome.faults or outcome.exact_score is None:
        return 0, ZERO, ZERO
    score = scorecard.rounded_score(outcome.exact_score)
    coefficient = scorecard.band_value(card.coefficients, score)
    outcome.steps.append(step("esop.coefficient", coefficient, score=score))
    outcome.steps.append(step("esop.quota", post.quotas[group], post=post.label, group=group))
    return post.quotas[group], coefficient, achievement


def _points(terms: Terms, outcome: Outcome) -> int:
    points = outcome.person.marks.get("points", ZERO)
    if points % 1 or not 0 <= points <= terms.most_points:
        outcome.faults.append(
            step("esop.bad_points", column=fact("points"), value=points, most=terms.most_points)
        )
        return 0
    return int(points)
