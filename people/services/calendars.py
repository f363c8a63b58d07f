from datetime import date

import holidays as holiday_tables

from common import audit
from common.models import Actor
from common.rules.messages import N_, Refusal
from common.transactions import service
from people.access import KEEPERS, require_role
from people.models import Company, Holiday
from people.rules.holidays import HUNG_KINGS, KNOWN_YEARS, NATIONAL_DAY, TET, fixed_holidays, public_holidays

TET_DAYS = 5


def proposed_holidays(year: int) -> dict[date, str]:
    """The announced days where we have them. Otherwise the lunar dates come from `holidays`."""
    if year in KNOWN_YEARS:
        return {day: name for day, name in public_holidays().items() if day.year == year}
    table = holiday_tables.country_holidays("VN", years=year, observed=False, language="en_US")
    new_year = table.get_named("Lunar New Year", lookup="exact")
    if not new_year:
        raise Refusal(N_("No lunar dates are known for {year}."), field="year", year=year)
    days = {date.fromordinal(new_year[0].toordinal() - 1 + offset): TET for offset in range(TET_DAYS)}
    days |= dict.fromkeys(table.get_named("Hung Kings"), HUNG_KINGS)
    # The second day of National Day came with the Labour Code of 2019.
    days |= dict.fromkeys([date(year, 9, 1), date(year, 9, 2)][year < 2021 :], NATIONAL_DAY)
    return dict(sorted((days | fixed_holidays(year)).items()))


@service
def add_proposed_holidays(*, actor: Actor, company: Company, year: int) -> None:
    require_role(actor, company, *KEEPERS)
    if company.holidays.filter(day__year=year).exists():
        raise Refusal(N_("{year} already has holidays. Change them one by one."), field="year", year=year)
    for day, name in proposed_holidays(year).items():
        audit.save(actor=actor, company=company, instance=Holiday(company=company, day=day, name=name))
