"""When each part of a holding comes free."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from common.rules.dates import ONE_DAY, add_months
from common.rules.messages import N_, Refusal
from common.rules.money import Rounding, rounded
from common.rules.steps import Step, step
from esop.rules.terms import Tranche

LONGEST_MONTHS = 600


@dataclass(frozen=True)
class Release:
    locked_until: date
    shares: int

    @property
    def free_on(self) -> date:
        return self.locked_until + ONE_DAY


@dataclass(frozen=True)
class Lockup:
    tranches: list[Release]
    steps: list[Step]


def check_tranches(tranches: Sequence[Tranche]) -> None:
    """Of one schedule."""
    if any(each.percent <= 0 or not 0 <= each.months <= LONGEST_MONTHS for each in tranches):
        raise Refusal(N_("Each tranche needs a part above 0% and from 0 to 600 months."), field="tranches")
    if len({each.months for each in tranches}) < len(tranches):
        raise Refusal(N_("Two tranches end in the same month. Join them into one."), field="tranches")
    total = sum(Fraction(each.percent) for each in tranches)
    if total != 100:
        template = N_("The tranches add up to {total:number}%. They must add up to 100%.")
        raise Refusal(template, field="tranches", total=total)


def lockup(shares: int, start: date, tranches: Sequence[Tranche]) -> Lockup:
    """The running total is rounded down, so the last tranche takes the remainder.

    A tranche is locked through start + its months, and free the next day. Earliest first.
    """
    check_tranches(tranches)
    if start.year > 9000:
        raise Refusal(N_("“{value}” is too large."), field="start", value=start)
    releases, steps, running, released = [], [], Fraction(0), 0
    for tranche in sorted(tranches, key=lambda each: each.months):
        running += Fraction(tranche.percent) / 100
        release = Release(
            add_months(start, tranche.months), rounded(shares * running, Rounding.DOWN) - released
        )
        steps.append(
            step(
                "esop.tranche",
                release.shares,
                shares=shares,
                running=running,
                earlier=released,
                start=start,
                months=tranche.months,
                until=release.locked_until,
            )
        )
        releases.append(release)
        released += release.shares
    return Lockup(releases, steps)
