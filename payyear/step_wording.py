"""A step that rests on an unclear or misprinted clause says how the clause is read, beside its basis."""

from django.utils.translation import gettext_lazy as _

from common.wording import Wording, register_labels, register_steps
from people.models import Office

register_labels({f"office:{office.value}": office.label for office in Office})

OFFICERS = {
    "base": Wording(
        _("Monthly base, from the company's table"),
        _("Planned capital {capital:dong}, revenue {revenue:dong}, profit {profit:dong}"),
        clause="base",
    ),
    "base_for_period": Wording(
        _("Monthly base, from the figure for the period served"),
        _("{amount:dong} ÷ {months:number} months"),
        clause="advance",
        law=_("Reading: the text divides the base by the months worked"),
    ),
    "sole_supervisor": Wording(_("A sole supervisor is paid as head supervisor"), clause="combined_posts"),
    "advance_profit": Wording(
        _("Advance when a profit is planned"), "{base:dong} × {share:percent}", clause="advance"
    ),
    "advance_loss": Wording(
        _("Advance when a loss is planned"), "{base:dong} × {share:percent}", clause="advance"
    ),
    "advance_zero": Wording(
        _("Advance when no profit is planned"),
        "{base:dong} × {share:percent}",
        clause="advance",
        law=_("Reading: a plan of zero takes the rate for a loss"),
    ),
    "chair_and_ceo": Wording(
        _("Chair who is also general director"), "{pay:dong} × (1 + {extra:percent})", clause="combined_posts"
    ),
    "part_time": Wording(
        _("Part-time remuneration"),
        _("{pay:dong} × {share:percent} × {time:percent} of the time"),
        clause="part_time",
    ),
    "restructuring": Wording(
        _("Addition for an officer sent to restructure"),
        "{pay:dong} × (1 + {extra:percent})",
        clause="ceiling",
    ),
    "rounded": Wording(_("Rounded to the đồng")),
    "rounded_down": Wording(_("A limit is rounded down to the đồng")),
    "ceiling_plan_met": Wording(
        _("Ceiling when profit meets the plan"),
        _(
            "Profit {actual:dong} against {planned:dong} planned: {multiple:number} × {base:dong} × "
            "(1 + the lesser of {gain:number} × {over:percent} and {limit:percent})"
        ),
        clause="ceiling",
        law=_("Reading: fractions of a percent count"),
    ),
    "ceiling_unplanned_profit": Wording(
        _("Ceiling for a profit that was not planned"),
        "{multiple:number} × {base:dong}",
        clause="ceiling",
        law=_("Reading: with no planned profit there is no percentage over plan"),
    ),
    "ceiling_under_plan": Wording(
        _("Ceiling when profit is under the plan"),
        _(
            "{share:percent} × {multiple:number} × {base:dong} × {actual:dong} ÷ {planned:dong}, "
            "and at least {floor:percent} of the base"
        ),
        clause="ceiling",
    ),
    "ceiling_reduced_loss": Wording(
        _("Ceiling when the loss is smaller than planned"),
        "{base:dong} × {share:percent}",
        clause="ceiling",
        law=_("Reading: the same rate, however much the loss is reduced"),
    ),
    "ceiling_break_even": Wording(
        _("Ceiling with no profit"), "{base:dong} × {share:percent}", clause="ceiling"
    ),
    "ceiling_loss": Wording(_("Ceiling with a loss"), "{base:dong} × {share:percent}", clause="ceiling"),
    "ceo_limit": Wording(
        _("The general director's limit"),
        _("{multiple:number} × the staff average of {average:dong}"),
        clause="ceo_limit",
        law=_("Reading: the staff average is the actual fund with its addition, a head and a month"),
    ),
    "planned_pay": Wording(
        _("Planned pay for the year"),
        _("{monthly:dong} × {months:number} months"),
        clause="advance",
        law=_(
            "Reading: the board's resolution on the plan starts every advance, before the shareholders approve pay"
        ),
    ),
    "approved_monthly": Wording(
        _("Pay to approve, a month"), _("Of at most {limit:dong}"), clause="approval"
    ),
    "month_by_days": Wording(
        _("Pay as {office:label}, {month:month}"),
        _("{monthly:dong} × {days:number} paid days ÷ {standard:number} standard days"),
        clause="by_days",
    ),
    "months_served": Wording(
        _("Pay as {office:label}, {first:month} to {last:month}"),
        _("{monthly:dong} × {months:number} months"),
        clause="approval",
    ),
    "month_served": Wording(
        _("Pay as {office:label}, {month:month}"), _("The whole month"), clause="approval"
    ),
    "calendar_days": Wording(
        _("Part of a month in office"),
        clause="advance",
        law=_("Reading: the board and supervisors are paid for it by calendar days"),
    ),
}
FUND = {
    "group_total": Wording(
        _("Total for the group"), _("The sum of each officer's pay for the year. Posts: {count}")
    ),
    "whole_fund": Wording(
        _("The whole wage fund"),
        _("Staff {staff_fund:dong} + executives {executives:dong} + board and supervisors {board:dong}"),
    ),
    "month_headcount": Wording(
        _("Average headcount, month {month}"),
        _("{total:number} person-days ÷ {days} days, cut to two decimals"),
        result_style="number",
    ),
    "year_headcount": Wording(
        _("Average headcount for the year"),
        _("{total:number} ÷ {months} months, rounded to a whole person"),
        result_style="number",
        clause="appendix",
        law=_("Reading: full-time officers are left out, and staff who hold a part-time seat count"),
    ),
    "headcount_working_days": Wording(
        _("Only working days are averaged"),
        clause="appendix",
        law=_("Reading: the text divides by working days, yet also gives a count for days off"),
    ),
    "headcount_all_days": Wording(
        _("Every calendar day is averaged"),
        clause="appendix",
        law=_("Reading: the text divides by working days, yet also gives a count for days off"),
    ),
    "headcount_unmarked": Wording(
        _("Days with no timesheet mark, counted from the contracts"), result_style="number"
    ),
    "productivity": Wording(
        _("Labour productivity"),
        _("(revenue {revenue:dong} − costs before wages {costs:dong}) ÷ {headcount:number} people"),
        clause="appendix",
    ),
    "wage_of_fund": Wording(
        _("Actual average wage, with the addition for profit"),
        _("{fund:dong} ÷ {headcount:number} people ÷ {months} months"),
        clause="appendix",
    ),
    "contract_wage": Wording(
        _("Average contract wage, with overtime and night pay"),
        _("{paid:dong} ÷ {headcount:number} people ÷ {months} months"),
        clause="appendix",
        law=_("Reading: rounded up, so that the fund covers contract pay"),
    ),
    "wage_no_profit": Wording(
        _("Case d, no profit: the average contract wage"), _("Profit: {profit:dong}"), clause="appendix"
    ),
    "productivity_change": Wording(
        _("Change in productivity"), "{now:dong} ÷ {before:dong} − 1", result_style="percent"
    ),
    "profit_change": Wording(_("Change in profit"), "{now:dong} ÷ {before:dong} − 1", result_style="percent"),
    "profit_change_none": Wording(
        _("Change in profit"),
        result_style="percent",
        law=_("Reading: with no profit to compare with, the profit term is zero"),
    ),
    "wage_productivity_up": Wording(
        _("Case a, productivity rises"),
        _(
            "{wage:dong} × (1 + {change:percent} × {factor:number}); "
            "the factor follows profit of {profit:dong} against {before:dong}"
        ),
        clause="appendix",
        law=_("Reading: formula (1) is misprinted; the change in productivity is W ÷ W₀ − 1"),
    ),
    "wage_productivity_not_up": Wording(
        _("Case {branch}, productivity is level or falls"),
        "{wage:dong} × (1 + {change_weight:number} × {change:percent} + {growth_weight:number} × {growth:percent})",
        clause="appendix",
        law=_("Reading: formula (3) prints a plus where formula (5) shows that it multiplies"),
    ),
    "wage_floor": Wording(_("Raised to the average contract wage"), clause="appendix"),
    "wage_decided": Wording(
        _("Average wage set by the board"),
        "{reason}",
        clause="appendix",
        law=_("Reading: the formula gives no ratio when the productivity to compare with is not above zero"),
    ),
    "fund": Wording(
        _("Staff wage fund"),
        _("{wage:dong} × {headcount:number} people × {months} months"),
        clause="appendix",
    ),
    "uplift": Wording(
        _("Addition for profit over plan"),
        _(
            "The least of: {base:dong} × {gain:number} × {over:percent} = {by_fund:dong}; {share:percent} of "
            "{excess:dong} = {by_profit:dong}; {months:number} months of wages = {by_months:dong}"
        ),
        clause="appendix",
        law=_(
            "Reading: fractions of a percent count, and formula (10), labelled planned, is the actual fund"
        ),
    ),
    "uplift_none": Wording(
        _("Addition for profit over plan"),
        clause="appendix",
        law=_("Reading: with no planned profit there is no percentage over plan"),
    ),
    "fund_with_uplift": Wording(_("Staff wage fund with the addition"), "{base:dong} + {uplift:dong}"),
    "reserve_cap": Wording(
        _("Most that may be kept in reserve"),
        "{fund:dong} × {share:percent}",
        clause="reserve",
        law=_("Reading: the reserve goes to staff as performance pay, within what is left of the fund"),
    ),
}
SETTLEMENT = {
    "advanced": Wording(
        _("Advanced for the year"),
        _("{runs:dong} through pay runs + {opening:dong} before the first run"),
        clause="advance",
    ),
    "staff_paid": Wording(_("Contract wages, and performance pay given in advance"), clause="distribution"),
    "pool_less_earlier": Wording(
        _("The pool less performance pay already settled"),
        "{pool:dong} − {given:dong}",
        clause="distribution",
    ),
    "set_off": Wording(_("Paid after setting off an overpayment"), "{difference:dong} − {offset:dong}"),
    "difference": Wording(
        _("Approved pay less advances"), "{approved:dong} − {advanced:dong}", clause="settlement"
    ),
    "further_difference": Wording(
        _("Approved pay less advances and earlier settlements"),
        "{approved:dong} − {advanced:dong} − ({earlier:dong})",
        clause="settlement",
    ),
    "pay_by": Wording(
        _("Last day to pay"),
        _("The end of the month after the resolution of {day:date}"),
        result_style="date",
        clause="settlement",
        law=_("Reading: the board's deadline serves for executives and staff too"),
    ),
    "recover_by": Wording(
        _("Last day to recover"),
        result_style="date",
        clause="settlement",
        law=_("Reading: “before” a date ends on the day before it"),
    ),
    "left": Wording(
        _("Left in the common fund"),
        _(
            "Staff fund {fund:dong} + executives' unpaid pay {owed:dong} − charged from last year "
            "{charged:dong} − paid to staff {advanced:dong} − reserve {reserve:dong}"
        ),
        clause="distribution",
    ),
    "top_ups_cut": Wording(
        _("The fund is short, so executives share what is left"),
        _("In proportion to their unpaid pay of {owed:dong}"),
        clause="distribution",
        law=_("Reading: a short fund cuts the executives' top-ups first, and never the board's pay"),
    ),
    "pay_cut": Wording(
        _("Pay that the fund can bear"),
        _("{approved:dong} − {cut:dong} that the fund lacks"),
        clause="distribution",
    ),
    "charged_to_next_year": Wording(
        _("Charged to next year's fund"),
        clause="distribution",
        law=_("Reading: next year's fund bears what cutting the executives' top-ups does not cover"),
    ),
    "performance_pool": Wording(
        _("Pool for performance pay"), _("{left:dong} − {owed:dong} for executives"), clause="distribution"
    ),
    "unspent": Wording(
        _("Not spent: a year without profit has no performance pay"),
        _("{left:dong} − {owed:dong} for executives"),
        clause="performance",
    ),
    "share": Wording(
        _("Share of the pool"),
        _("{pool:dong} × coefficient {coefficient:number} × {days:number} days worked ÷ {total:number}"),
        clause="performance",
        law=_(
            "Reading: the divisor is the sum of coefficient × days, each month at its closing coefficient; "
            "leave is not counted, "
            "and leftover đồng go to the largest remainders"
        ),
    ),
    "agreed_deduction": Wording(
        _("Deduction agreed on {day:date}"),
        _("The lesser of {monthly:dong} a month and the {balance:dong} still owed"),
        clause="settlement",
    ),
    "deduction_cap": Wording(
        _("Most that one run can deduct"),
        _("{share:percent} of {net:dong}, the regular pay after insurance and tax"),
        clause="settlement",
        law=_("Reading: the default is the limit on deductions for damages in Labour Code Art. 102"),
    ),
    "tax_effect": Wording(
        _("Tax that the overpayment bore, estimated"),
        _("Tax on the year's income {before:dong} − tax without the {amount:dong} recovered {after:dong}"),
    ),
}
REWARDS = {
    "monthly_bill": Wording(
        _("One month's actual wage bill"),
        _("{fund:dong} ÷ {months} months"),
        clause="reward",
        law=_("Reading: a month of average pay is a month of the staff's actual fund"),
    ),
    "reward_cap": Wording(
        _("Limit of the reward and welfare funds"),
        _("{bill:dong} × {months:number} months × {met:percent} of planned profit met"),
        clause="reward",
    ),
    "reward_cap_none": Wording(_("No reward or welfare fund without profit"), clause="reward"),
    "reward_split": Wording(
        _("To reward; the rest goes to welfare"), "{amount:dong} × {share:percent}", clause="reward"
    ),
    "bonus_cap": Wording(
        _("Limit of this officer's bonus"),
        _(
            "{months:number} months appropriated × {share:percent} for reward × average monthly pay {pay:dong}"
        ),
        clause="officer_bonus",
        law=_(
            "Reading: the share is reward's part of the combined fund, and pay is averaged over the months served"
        ),
    ),
    "officer_bonus": Wording(
        _("Share of the officers' bonus"),
        _(
            "{pool:dong} shared by pay {pay:dong} × contribution {factor:percent}, of {total:dong} in all, within each limit"
        ),
        clause="officer_bonus",
        law=_("Reading: executives draw on the officers' pool, in proportion to pay"),
    ),
    "contribution": Wording(_("Why the contribution is adjusted"), "{reason}"),
    "left_out": Wording(_("Does not meet the conditions for a bonus"), "{reason}", clause="bonus_conditions"),
    "disciplined": Wording(
        _("Does not meet the conditions for a bonus"),
        _("Disciplined on {day:date}"),
        clause="bonus_conditions",
        law=_(
            "Reading: discipline in the year means that the work rules were not kept, unless an adjustment says otherwise"
        ),
    ),
    "too_few_days": Wording(
        _("Does not meet the conditions for a bonus"),
        _("{days:number} days worked, of at least {least:number}"),
        clause="bonus_conditions",
    ),
    "award": Wording(_("Paid from the reward and welfare funds"), "{reason}", clause="fund_use"),
}
register_steps({f"payyear.{code}": each for code, each in (OFFICERS | FUND | SETTLEMENT | REWARDS).items()})
