from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field

from common.calculators import Count, Flag, IsoDate, Ratio, Whole, calculator
from common.rules.messages import N_, Refusal
from payyear.rules import fund, officers, pools, settlement
from payyear.rules.officers import Monthly, Standing

Year = Annotated[int, Field(strict=True, ge=1990, le=2199)]


@dataclass(frozen=True)
class Sharer:
    code: str
    coefficient: Ratio
    days: Ratio


@calculator("officer_advance")
def _advance(
    *, base: Count, planned_profit: Whole, part_time: Flag = False, chair_and_ceo: Flag = False
) -> Monthly:
    return officers.advance(Standing(base, part_time, chair_and_ceo), planned_profit)


@calculator("officer_ceiling")
def _ceiling(
    *,
    base: Count,
    planned_profit: Whole,
    actual_profit: Whole,
    part_time: Flag = False,
    chair_and_ceo: Flag = False,
    time_share: Ratio = Decimal(1),
    restructuring_uplift: Ratio = Decimal(0),
) -> Monthly:
    standing = Standing(base, part_time, chair_and_ceo, time_share, restructuring_uplift)
    return officers.ceiling(standing, planned_profit, actual_profit)


@calculator("settlement")
def _settlement(*, year: Year, advanced: Count, approved: Count, approved_on: IsoDate) -> settlement.Settled:
    if not year <= approved_on.year <= 2199:
        raise Refusal(N_("Pay cannot be approved before its year begins."), field="approved_on")
    return settlement.settle(year, advanced, approved, approved_on)


@calculator("average_headcount")
def _headcount(*, months: Annotated[list[list[Count]], Field(max_length=12)]) -> fund.Headcount:
    return fund.average_headcount(months)


@calculator("average_wage")
def _wage(
    *,
    previous_wage: Count,
    contract_wage: Count,
    previous_productivity: Whole,
    productivity: Whole,
    previous_profit: Whole,
    profit: Whole,
) -> fund.Wage:
    return fund.average_wage(
        previous_wage=previous_wage,
        contract_wage=contract_wage,
        previous_productivity=previous_productivity,
        productivity=productivity,
        previous_profit=previous_profit,
        profit=profit,
    )


@calculator("wage_fund")
def _fund(
    *, average_wage: Count, headcount: Count, months: Count, planned_profit: Whole, actual_profit: Whole
) -> fund.Fund:
    return fund.wage_fund(average_wage, headcount, months, planned_profit, actual_profit)


@calculator("share_pool")
def _share_pool(*, pool: Count, people: list[Sharer]) -> dict[str, Any]:
    shares = pools.share_pool(pool, [pools.Claim(each.code, each.coefficient, each.days) for each in people])
    return {"amounts": shares.amounts, "steps": list(shares.steps.values())}


@calculator("reward_fund")
def _reward_fund(
    *,
    monthly_wage_bill: Count,
    planned_profit: Whole,
    actual_profit: Whole,
    reward_share: Ratio,
    officer_monthly_pay: Count,
    appropriated: Count | None = None,
) -> dict[str, Any]:
    cap = pools.reward_cap(monthly_wage_bill, planned_profit, actual_profit)
    if appropriated is not None and appropriated > cap.result:
        template = N_("The reward and welfare funds may take at most {cap:dong}.")
        raise Refusal(template, field="appropriated", cap=cap.result)
    taken = cap.result if appropriated is None else appropriated
    bonus = pools.officer_bonus_cap(taken, monthly_wage_bill, reward_share, officer_monthly_pay)
    return {"fund_cap": cap.result, "officer_bonus_cap": bonus.result, "steps": [cap, bonus]}
