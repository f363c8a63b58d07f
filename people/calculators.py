from typing import Any, Literal

from common.calculators import IsoMonth, calculator
from people.rules.calendar import FIVE_AND_A_HALF_DAYS, FIVE_DAYS, SIX_DAYS, WorkCalendar
from people.rules.holidays import public_holidays

WeekName = Literal["mon-fri", "mon-sat", "mon-sat-half"]
WEEKS = {"mon-fri": FIVE_DAYS, "mon-sat": SIX_DAYS, "mon-sat-half": FIVE_AND_A_HALF_DAYS}


def public_calendar(week: WeekName = "mon-fri") -> WorkCalendar:
    """The calendar that a new company starts with, for work with no database."""
    return WorkCalendar(WEEKS[week], public_holidays())


@calculator("standard_days")
def _standard_days(*, month: IsoMonth, week: WeekName = "mon-fri") -> dict[str, Any]:
    result = public_calendar(week).standard_days(month)
    return {"days": result.days if result.days % 1 else int(result.days), "steps": result.steps}
