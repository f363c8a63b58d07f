"""Headcount, productivity, the average wage and the wage fund (S 6–8 and its appendix)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil

from common.rules.messages import N_, Refusal
from common.rules.money import Exact, Rounding, rounded, rounded_to_places
from common.rules.steps import Step, step
from payyear.rules.terms import DEFAULTS, Terms


@dataclass(frozen=True)
class Headcount:
    monthly: list[Decimal]
    year: int
    steps: list[Step]


@dataclass(frozen=True)
class Wage:
    wage: int
    steps: list[Step]


@dataclass(frozen=True)
class Fund:
    base: int
    uplift: int
    fund: int
    reserve_cap: int
    steps: list[Step]


def average_headcount(months: Sequence[Sequence[int]], first_month: int = 1) -> Headcount:
    """Appendix I.1: each month's mean is cut to two decimals, and the year's is rounded half up."""
    if not months or not all(months):
        raise Refusal(N_("Give the headcount of at least one day in each month."), field="months")
    monthly = [rounded_to_places(Fraction(sum(days), len(days)), 2, Rounding.DOWN) for days in months]
    steps = [
        step("payyear.month_headcount", mean, month=first_month + index, total=sum(days), days=len(days))
        for index, (days, mean) in enumerate(zip(months, monthly, strict=True))
    ]
    year = rounded(Fraction(sum(monthly)) / len(monthly))
    steps.append(step("payyear.year_headcount", year, total=sum(monthly), months=len(monthly)))
    return Headcount(monthly, year, steps)


def with_days_off(days: Sequence[int | None]) -> list[int]:
    """Appendix I.1.b: a day off (None) takes the day before, or the next working day if that is off too."""
    counts = []
    for index, count in enumerate(days):
        before = days[index - 1] if index else None
        nearest = [count, before, *days[index:], *reversed(days[:index])]
        counts.append(next((each for each in nearest if each is not None), 0))
    return counts


def productivity(revenue: int, costs: int, headcount: int) -> Step:
    """Appendix I.2. The step's result is exact."""
    if headcount <= 0:
        raise Refusal(N_("The average headcount must be at least one person."), field="headcount")
    exact = Fraction(revenue - costs, headcount)
    return step("payyear.productivity", exact, revenue=revenue, costs=costs, headcount=headcount)


def wage_of_fund(fund: int, headcount: int, months: int) -> Step:
    """Appendix II.1.a: a year's actual staff fund, its addition for profit included, a head and a month."""
    exact = Fraction(fund, headcount * months)
    return step("payyear.wage_of_fund", exact, fund=fund, headcount=headcount, months=months)


def contract_wage_paid(paid: int, headcount: int, months: int) -> Step:
    """Appendix II.1.d. Rounded up, so that a fund at this floor covers the contract pay already paid."""
    wage = ceil(Fraction(paid, headcount * months))
    return step("payyear.contract_wage", wage, paid=paid, headcount=headcount, months=months)


def average_wage(
    *,
    previous_wage: Exact,
    contract_wage: int,
    previous_productivity: Exact,
    productivity: Exact,
    previous_profit: int,
    profit: int,
    terms: Terms = DEFAULTS,
) -> Wage:
    """Appendix II: the plan from last year, and the actual wage from the plan."""
    if profit <= 0:
        return Wage(contract_wage, [step("payyear.wage_no_profit", contract_wage, profit=profit)])
    if previous_productivity <= 0:
        raise Refusal(
            N_(
                "The productivity to compare with is not above zero, so the formula gives no ratio. "
                "Enter the average wage that the board decides, with its reason."
            ),
            field="previous_productivity",
        )
    change = Fraction(productivity) / Fraction(previous_productivity) - 1
    steps = [step("payyear.productivity_change", change, now=productivity, before=previous_productivity)]
    if change > 0:
        factor = 1 if profit >= previous_profit else terms.lower_profit_factor
        exact = Fraction(previous_wage) * (1 + change * Fraction(factor))
        steps.append(
            step(
                "payyear.wage_productivity_up",
                exact,
                wage=previous_wage,
                change=change,
                factor=factor,
                profit=profit,
                before=previous_profit,
            )
        )
    else:
        growth = Fraction(profit, previous_profit) - 1 if previous_profit > 0 else Fraction(0)
        code = "payyear.profit_change" if previous_profit > 0 else "payyear.profit_change_none"
        steps.append(step(code, growth, now=profit, before=previous_profit))
        exact = Fraction(previous_wage) * (
            1 + change * Fraction(terms.productivity_weight) + growth * Fraction(terms.profit_weight)
        )
        steps.append(
            step(
                "payyear.wage_productivity_not_up",
                exact,
                branch=("c" if change else "b") + ("1" if growth > 0 else "3" if growth < 0 else "2"),
                wage=previous_wage,
                change=change,
                growth=growth,
                change_weight=terms.productivity_weight,
                growth_weight=terms.profit_weight,
            )
        )
    wage = rounded(exact)
    if wage < contract_wage:
        return Wage(contract_wage, [*steps, step("payyear.wage_floor", contract_wage)])
    return Wage(wage, steps if wage == exact else [*steps, step("payyear.rounded", wage)])


def decided_wage(wage: int, contract_wage: int, reason: str) -> Wage:
    """Where the formula gives no ratio, the board sets the figure."""
    if not reason.strip():
        raise Refusal(N_("Say why the board sets this figure."), field="decided_reason")
    if wage < contract_wage:
        template = N_("The average wage cannot be under the average contract wage of {floor:dong}.")
        raise Refusal(template, field="decided_wage", floor=contract_wage)
    return Wage(wage, [step("payyear.wage_decided", wage, reason=reason)])


def base_fund(wage: int, headcount: int, months: int) -> Step:
    """Appendix III, formulas (9) and (10)."""
    if not 1 <= months <= 12:
        raise Refusal(N_("A year has from 1 to 12 months of operation."), field="months")
    return step("payyear.fund", wage * headcount * months, wage=wage, headcount=headcount, months=months)


def wage_fund(
    wage: int, headcount: int, months: int, planned_profit: int, actual_profit: int, terms: Terms = DEFAULTS
) -> Fund:
    """Appendix III.2 with its addition for profit over plan, and the reserve's limit (S 7)."""
    steps = [base_fund(wage, headcount, months)]
    base, uplift = steps[0].result, 0
    if actual_profit > planned_profit > 0:
        excess = actual_profit - planned_profit
        over = Fraction(excess, planned_profit)
        limits = {
            "by_fund": base * over * Fraction(terms.uplift_gain),
            "by_profit": excess * Fraction(terms.uplift_profit_share),
            "by_months": wage * headcount * Fraction(terms.uplift_months),
        }
        uplift = rounded(min(limits.values()))
        steps += [
            step(
                "payyear.uplift",
                uplift,
                base=base,
                over=over,
                gain=terms.uplift_gain,
                excess=excess,
                share=terms.uplift_profit_share,
                months=terms.uplift_months,
                **limits,
            ),
            step("payyear.fund_with_uplift", base + uplift, base=base, uplift=uplift),
        ]
    elif actual_profit > 0 >= planned_profit:
        steps.append(step("payyear.uplift_none", 0))
    cap = rounded((base + uplift) * Fraction(terms.reserve_limit), Rounding.DOWN)
    steps.append(step("payyear.reserve_cap", cap, fund=base + uplift, share=terms.reserve_limit))
    return Fund(base, uplift, base + uplift, cap, steps)
