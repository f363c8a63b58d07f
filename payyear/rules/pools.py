"""Sharing a pool exactly (S 10.2.b, 20.2; B 11), and the reward fund's limits (S 17, B 10)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from common.rules.messages import N_, Refusal
from common.rules.money import Exact, Rounding, apportion, rounded
from common.rules.steps import Step, step
from payyear.rules.terms import DEFAULTS, Terms


@dataclass(frozen=True)
class Claim:
    code: str
    coefficient: Exact
    days: Exact


@dataclass(frozen=True)
class Shares:
    amounts: dict[str, int]
    steps: dict[str, Step]


def share_pool(pool: int, claims: Sequence[Claim]) -> Shares:
    """By coefficient × days. The printed divisor is read as the sum of those products."""
    weights = {each.code: Fraction(each.coefficient) * Fraction(each.days) for each in claims}
    if len(weights) < len(claims):
        raise Refusal(N_("A staff code appears twice among those who share the pool."), field="people")
    if any(each.coefficient < 0 or each.days < 0 for each in claims):
        raise Refusal(N_("This figure cannot be negative."), field="people")
    total = sum(weights.values())
    if not total:
        raise Refusal(
            N_(
                "Nobody has both a coefficient and days worked. Fill in the coefficient table and the timesheets."
            ),
            field="people",
        )
    amounts = apportion(pool, weights)
    steps = {
        each.code: step(
            "payyear.share",
            amounts[each.code],
            pool=pool,
            coefficient=each.coefficient,
            days=each.days,
            total=total,
        )
        for each in claims
    }
    return Shares(amounts, steps)


def reward_cap(monthly_bill: Exact, planned_profit: int, actual_profit: int, terms: Terms = DEFAULTS) -> Step:
    """S 17.1: the most that may go to the reward and welfare funds together."""
    if actual_profit <= 0:
        return step("payyear.reward_cap_none", 0)
    met = Fraction(actual_profit, planned_profit) if actual_profit < planned_profit else Fraction(1)
    cap = rounded(Fraction(monthly_bill) * Fraction(terms.reward_months) * met, Rounding.DOWN)
    return step("payyear.reward_cap", cap, bill=monthly_bill, months=terms.reward_months, met=met)


def officer_bonus_cap(
    appropriated: int, monthly_bill: Exact, reward_share: Exact, monthly_pay: Exact
) -> Step:
    """B 10.2, S 17.2.2: by the months actually appropriated, and reward's share of the combined fund."""
    if not 0 <= reward_share <= 1:
        raise Refusal(N_("The reward fund's share must be from 0 to 100%."), field="reward_share")
    months = appropriated / Fraction(monthly_bill) if monthly_bill else Fraction(0)
    cap = rounded(months * Fraction(reward_share) * Fraction(monthly_pay), Rounding.DOWN)
    return step("payyear.bonus_cap", cap, months=months, share=reward_share, pay=monthly_pay)


def share_within_caps(pool: int, weights: Mapping[str, Exact], caps: Mapping[str, int]) -> dict[str, int]:
    """B 11: in proportion, with what one officer's limit holds back going to the others."""
    open_to = {code: Fraction(weight) for code, weight in weights.items() if weight}
    room = sum(caps[code] for code in open_to)
    if pool > room:
        template = N_("The officers' bonus limits add up to {room:dong}. Share no more than that.")
        raise Refusal(template, field="pool", room=room)
    amounts = dict.fromkeys(weights, 0)
    while open_to:
        total = sum(open_to.values())
        full = [code for code, weight in open_to.items() if pool * weight / total >= caps[code]]
        if not full:
            return amounts | apportion(pool, open_to)
        for code in full:
            amounts[code] = caps[code]
            pool -= caps[code]
            del open_to[code]
    return amounts
