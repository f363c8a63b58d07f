from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from common.calculators import Count, IsoDate, Ratio, calculator
from common.rules.messages import Refusal
from common.rules.money import rounded_to_places
from holdings.rules import refunds
from people.calculators import public_calendar

WorkingDays = Annotated[int, Field(strict=True, ge=1, le=250)]


@calculator("refund_at_issue_price")
def _refund_at_issue_price(
    *,
    locked_shares: Count,
    issue_price: Count,
    derived_shares: Count = 0,
    deduction_per_derived_share: Count = 0,
) -> refunds.Refund:
    return refunds.refund_at_issue_price(
        locked_shares, issue_price, derived_shares, deduction_per_derived_share
    )


@calculator("refund_at_diluted_price")
def _refund_at_diluted_price(
    *, locked_shares: Count, issue_price: Count, holder_paid_share: Ratio, bonus_ratios: Sequence[Ratio] = ()
) -> refunds.SharedRefund:
    return refunds.refund_at_diluted_price(locked_shares, issue_price, bonus_ratios, holder_paid_share)


@calculator("repay_market_gain")
def _repay_market_gain(
    *,
    shares: Count,
    issue_price: Count,
    paid: Count,
    closes: list[Count],
    effective: IsoDate,
    working_days: WorkingDays = 10,
) -> dict[str, Any]:
    gain = refunds.repay_market_gain(shares, issue_price, paid, closes)
    try:
        deadline = refunds.last_day_to_repay(effective, working_days, public_calendar())
    except Refusal as refusal:
        fault = refusal.messages[0]
        raise Refusal(fault.template, field="effective", **fault.values) from None
    return {
        "owed": gain.owed,
        "market_price": rounded_to_places(gain.market_price, 1),
        "last_day": deadline.day,
        "steps": gain.steps + deadline.steps,
    }
