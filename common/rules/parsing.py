"""Amounts and dates as people type them. Forms, sheets and commands all read through here."""

import re
from datetime import date
from decimal import Decimal

from common.rules.dates import Month
from common.rules.messages import N_, Refusal
from common.rules.text import folded

LARGEST_WHOLE = 10**18
GROUPED = re.compile(r"[0-9]+|[1-9][0-9]{0,2}([., ])[0-9]{3}(?:\1[0-9]{3})*")


def parse_whole(text: str) -> int:
    """Đồng and shares are whole, so 15.000 and 15,000 are both fifteen thousand."""
    plain = re.sub(r"\s*(d|₫|vnd|dong)$", "", folded(text)).replace("−", "-")
    digits = re.sub(r"[.,]0{1,2}$", "", plain.removeprefix("-"))
    if len(digits) > 30 or not GROUPED.fullmatch(digits):
        raise Refusal(N_("“{value}” is not a whole number. Write it as 15.000.000."), value=text)
    value = int(re.sub(r"\D", "", digits))
    if value >= LARGEST_WHOLE:
        raise Refusal(N_("“{value}” is too large."), value=text)
    return -value if plain.startswith("-") else value


def parse_decimal(text: str) -> Decimal:
    """Marks and coefficients are small, so 1,5 and 1.5 agree."""
    plain = folded(text).replace(",", ".").replace("−", "-")
    if not re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]{1,15})?", plain):
        raise Refusal(N_("“{value}” is not a number. Write it as 1,5."), value=text)
    return Decimal(plain)


def parse_date(text: str) -> date:
    """Day first, or ISO."""
    plain = folded(text)
    try:
        if match := re.fullmatch(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})", plain):
            return _plausible(date(*map(int, match.groups())))
        if match := re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})", plain):
            day, month, year = map(int, match.groups())
            if len(match[3]) == 2:
                year += 2000 if year < 50 else 1900
            return _plausible(date(year, month, day))
    except ValueError:
        pass
    raise Refusal(N_("“{value}” is not a date. Write it as day/month/year: 03/04/2026."), value=text)


def parse_month(text: str) -> Month:
    try:
        return Month.of(
            parse_date(f"{text.strip()}-01" if re.match(r"\s*[0-9]{4}", text) else f"01/{text.strip()}")
        )
    except Refusal:
        raise Refusal(N_("“{value}” is not a month. Write it as 04/2026."), value=text) from None


def _plausible(day: date) -> date:
    if not 1900 <= day.year <= 2199:
        raise ValueError(day)
    return day
