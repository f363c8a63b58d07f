from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.wording import Wording, register_steps


def _step(title: StrOrPromise, working: StrOrPromise = "", style: str = "dong") -> Wording:
    return Wording(title, working, style, clause="leavers")


AT_PRICE = _("{shares:number} shares × {price:dong}")
STEPS = {
    "rule": _step(_("What is applied"), "{event:label}, {day:date}", "label"),
    "reached": Wording(
        _("Locked shares of the {months}-month tranche"), _("Locked through {until:date}"), "number", "lockup"
    ),
    "reached_expected": Wording(
        _("Locked shares of the {months}-month tranche"),
        _("The shares are not listed yet"),
        "number",
        "lockup",
    ),
    "at_price": _step(_("Price of the recalled shares"), AT_PRICE),
    "deduction": _step(
        _("Deducted for bonus shares kept"),
        _("{derived:number} shares that came from them × {deduction:dong}"),
    ),
    "after_deduction": _step(
        _("Refund after the deduction"), _("{gross:dong} − {deducted:dong}, never below zero")
    ),
    "diluted_price": _step(
        _("Price after a bonus issue of {ratio:percent}"), "{before:dong} ÷ (1 + {ratio:number})"
    ),
    "to_holder": _step(
        _("Refund to the holder"), _("{total:dong} × the {part:percent} that the holder paid")
    ),
    "to_fund": _step(_("Returned to the reward and welfare fund"), "{total:dong} − {to_holder:dong}"),
    "company_buys": _step(_("The company pays"), AT_PRICE),
    "union_buys": _step(_("The union pays"), AT_PRICE),
    "derived_taken": _step(_("Locked bonus shares that go with them, unpaid"), style="number"),
    "kept": _step(_("Shares kept, still locked"), style="number"),
    "to_heirs": _step(_("Shares to the heirs, lock lifted"), style="number"),
    "paid_for": _step(
        _("What the holder paid for these shares"), "{paid:dong} × {shares:number} ÷ {of:number}"
    ),
    "market_price": _step(_("Market price"), "({closes}) ÷ {days}"),
    "no_gain": _step(_("Market gain to repay"), _("{market:dong} is under the issue price of {price:dong}")),
    "gain": _step(_("Market gain to repay"), _("{shares:number} shares × {market:dong} − {paid:dong} paid")),
    "last_day": _step(_("Last day to repay"), _("{days} working days after {effective:date}"), "date"),
}
register_steps({f"holdings.{code}": wording for code, wording in STEPS.items()})
