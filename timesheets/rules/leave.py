"""Annual leave (Labour Code Art. 113 and 114; Decree 145/2020 Art. 65 and 66)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.rules.dates import ONE_DAY, full_months
from common.rules.money import rounded_to_places
from common.rules.steps import Step, step
from people.rules.calendar import NONE
from timesheets.rules.marks import Mark, Meaning

YEARS_FOR_A_DAY = 5
SICK_MONTHS_COUNTED = 2


@dataclass(frozen=True)
class LeaveMonth:
    """In days. `served` is paid days, maternity and stoppage that is not the worker's fault."""

    standard: Decimal
    served: Decimal
    sick: Decimal = NONE
    taken: Decimal = NONE


@dataclass(frozen=True)
class LeaveBalance:
    year: int
    carried: Decimal
    # For the year's months within the employment dates.
    entitled: Decimal
    # Every day of annual leave marked in the year, those still to come included.
    taken: Decimal
    # May be below zero. For a leaver, these are the days to pay.
    remaining: Decimal
    steps: list[Step]


def leave_month(
    absences: Iterable[tuple[Decimal, Mark]], *, employed: Decimal, standard: Decimal
) -> LeaveMonth:
    """From the scheduled days of employment, and the length and mark of each one not worked in full.

    So a day not yet marked counts as worked, and the year's leave can be planned in January.
    """
    served, sick, taken = employed, NONE, NONE
    for length, mark in absences:
        taken += length * mark.annual_leave
        if mark.paid != 1:
            served -= length * (1 - mark.paid - mark.part(Meaning.MATERNITY, Meaning.STOPPAGE_OUTSIDE))
            sick += length * mark.part(Meaning.SICK, Meaning.CHILD_SICK)
    return LeaveMonth(standard, served, sick, taken)


def months_counted(months: Iterable[LeaveMonth]) -> int:
    """A month counts when half its standard days are served. Sickness saves at most two months a year."""
    served = sick = 0
    for month in months:
        if 2 * month.served >= month.standard:
            served += 1
        elif 2 * (month.served + month.sick) >= month.standard:
            sick += 1
    return served + min(sick, SICK_MONTHS_COUNTED)


def leave_balance(
    *,
    base_days: int,
    service_from: date,
    until: date,
    months: Sequence[LeaveMonth],
    carried: Decimal = NONE,
    taken_before: Decimal = NONE,
) -> LeaveBalance:
    """`until` is the year's last day, or the last day employed. `months` are the year's months of employment."""
    years = full_months(service_from, until + ONE_DAY) // 12
    full_year = base_days + years // YEARS_FOR_A_DAY
    counted = months_counted(months)
    entitled = rounded_to_places(Fraction(full_year * counted, 12), 2)
    marked = sum((month.taken for month in months), NONE)
    taken = marked + taken_before
    remaining = carried + entitled - taken
    steps = [
        step("leave.full_year", full_year, base=base_days, years=years, start=service_from, until=until),
        step("leave.entitled", entitled, year=until.year, days=full_year, months=counted),
        step("leave.taken", taken, marked=marked, before=taken_before),
        step("leave.remaining", remaining, carried=carried, entitled=entitled, taken=taken),
    ]
    return LeaveBalance(until.year, carried, entitled, taken, remaining, steps)
