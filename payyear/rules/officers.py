"""An officer's base, monthly advance and ceiling (B 3–8, S 4 and 9)."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from common.rules.messages import N_, Refusal
from common.rules.money import Exact, Rounding, rounded
from common.rules.steps import Step, step
from payyear.rules.terms import DEFAULTS, Terms


@dataclass(frozen=True)
class Monthly:
    monthly: int
    steps: list[Step]


@dataclass(frozen=True)
class Band:
    """A row of the company's base table, for one office."""

    capital: int
    revenue: int
    # None: any plan qualifies, a loss included.
    profit: int | None
    monthly: int


@dataclass(frozen=True)
class Standing:
    """What sets one officer's pay apart from the base."""

    base: int
    part_time: bool = False
    chair_and_ceo: bool = False
    time_share: Exact = 1
    restructuring_uplift: Exact = 0


def base_from_table(bands: Iterable[Band], capital: int, revenue: int, profit: int) -> Monthly | None:
    """B 4, S 9.2.1: the best-paid row whose three thresholds the plan meets."""
    met = [
        band
        for band in bands
        if capital >= band.capital
        and revenue >= band.revenue
        and (band.profit is None or profit >= band.profit)
    ]
    if not met:
        return None
    best = max(band.monthly for band in met)
    return Monthly(best, [step("payyear.base", best, capital=capital, revenue=revenue, profit=profit)])


def base_for_period(amount: int, months: Exact) -> Monthly:
    """B 8.1: the text divides by months worked, so a figure for the period served is divided by them."""
    monthly = rounded(amount / Fraction(months))
    return Monthly(monthly, [step("payyear.base_for_period", monthly, amount=amount, months=months)])


def advance(standing: Standing, planned_profit: int, terms: Terms = DEFAULTS) -> Monthly:
    """B 8.1, S 9.4.1. A plan of exactly zero is read as a plan without profit."""
    share = terms.advance_with_profit if planned_profit > 0 else terms.advance_without_profit
    case = "profit" if planned_profit > 0 else "loss" if planned_profit < 0 else "zero"
    exact = standing.base * Fraction(share)
    steps = [step(f"payyear.advance_{case}", exact, base=standing.base, share=share)]
    exact = _for_the_post(exact, standing, 1, terms, steps)
    return _whole(exact, Rounding.HALF_UP, steps)


def ceiling(standing: Standing, planned_profit: int, actual_profit: int, terms: Terms = DEFAULTS) -> Monthly:
    """B 5–6, S 9.2.2: the most that may be approved for a month."""
    if not 0 <= standing.restructuring_uplift <= terms.restructuring_limit:
        template = N_("The addition for restructuring must be from 0 to {limit:percent}.")
        raise Refusal(template, field="restructuring_uplift", limit=terms.restructuring_limit)
    if not 0 <= standing.time_share <= 1:
        raise Refusal(N_("The share of time served must be from 0 to 100%."), field="time_share")
    row = _ceiling_row(standing.base, planned_profit, actual_profit, terms)
    exact, steps = row.result, [row]
    if standing.restructuring_uplift and row.code in ("payyear.ceiling_reduced_loss", "payyear.ceiling_loss"):
        raised = exact * (1 + Fraction(standing.restructuring_uplift))
        steps.append(step("payyear.restructuring", raised, pay=exact, extra=standing.restructuring_uplift))
        exact = raised
    exact = _for_the_post(exact, standing, standing.time_share, terms, steps)
    return _whole(exact, Rounding.DOWN, steps)


def _ceiling_row(base: int, planned: int, actual: int, terms: Terms) -> Step:
    full = base * Fraction(terms.ceiling_multiple)
    facts = {"base": base, "planned": planned, "actual": actual}
    if actual >= planned > 0:
        over = Fraction(actual, planned) - 1
        extra = min(over * Fraction(terms.ceiling_gain), Fraction(terms.ceiling_gain_limit))
        return step(
            "payyear.ceiling_plan_met",
            full * (1 + extra),
            multiple=terms.ceiling_multiple,
            over=over,
            gain=terms.ceiling_gain,
            limit=terms.ceiling_gain_limit,
            **facts,
        )
    if actual > 0 >= planned:
        return step("payyear.ceiling_unplanned_profit", full, multiple=terms.ceiling_multiple, **facts)
    if actual > 0:
        scaled = Fraction(terms.under_plan_share) * full * Fraction(actual, planned)
        return step(
            "payyear.ceiling_under_plan",
            max(scaled, base * Fraction(terms.under_plan_floor)),
            multiple=terms.ceiling_multiple,
            share=terms.under_plan_share,
            floor=terms.under_plan_floor,
            **facts,
        )
    if actual > planned:
        case, share = "reduced_loss", terms.reduced_loss_share
    elif actual == 0:
        case, share = "break_even", terms.break_even_share
    else:
        case, share = "loss", terms.loss_share
    return step(f"payyear.ceiling_{case}", base * Fraction(share), share=share, **facts)


def _for_the_post(
    pay: Fraction, standing: Standing, time: Exact, terms: Terms, steps: list[Step]
) -> Fraction:
    if standing.chair_and_ceo:
        raised = pay * (1 + Fraction(terms.chair_and_ceo_extra))
        steps.append(step("payyear.chair_and_ceo", raised, pay=pay, extra=terms.chair_and_ceo_extra))
        pay = raised
    if standing.part_time:
        part = pay * Fraction(terms.part_time_share) * Fraction(time)
        steps.append(step("payyear.part_time", part, pay=pay, share=terms.part_time_share, time=time))
        pay = part
    return pay


def _whole(exact: Fraction, mode: Rounding, steps: list[Step]) -> Monthly:
    monthly = rounded(exact, mode)
    if monthly != exact:
        steps.append(step("payyear.rounded_down" if mode == Rounding.DOWN else "payyear.rounded", monthly))
    return Monthly(monthly, steps)


def ceo_limit(staff_average: int, terms: Terms = DEFAULTS) -> Monthly:
    """S 4: the general director's monthly pay against the staff average."""
    limit = rounded(staff_average * Fraction(terms.ceo_multiple), Rounding.DOWN)
    return Monthly(
        limit, [step("payyear.ceo_limit", limit, average=staff_average, multiple=terms.ceo_multiple)]
    )


@dataclass(frozen=True)
class Payback:
    """Under which profit a ceiling may fall below the advance."""

    # The least profit from which on nothing is paid back; None when no profit marks such a line.
    safe_from: int | None
    always: bool = False


def payback(standing: Standing, planned_profit: int, advanced: int, terms: Terms = DEFAULTS) -> Payback:
    def safe(profit: int) -> bool:
        # An advance rounds half up and a ceiling down, so the same rate may differ by one đồng.
        return ceiling(standing, planned_profit, profit, terms).monthly >= advanced - 1

    # Above zero the ceiling only rises, and is flat once the addition reaches its limit.
    to_limit = Fraction(terms.ceiling_gain_limit) / Fraction(terms.ceiling_gain) if terms.ceiling_gain else 0
    top = rounded(max(planned_profit, 1) * (1 + Fraction(to_limit))) + 1
    if not safe(top):
        return Payback(None, always=True)
    lowest = 1 + bisect_left(range(1, top + 1), True, key=safe)
    if lowest > 1:
        return Payback(lowest)
    # From zero down it is flat between these points.
    for profit in sorted({0, -1, min(planned_profit, 0)}, reverse=True):
        if not safe(profit):
            return Payback(profit + 1)
    return Payback(None)
