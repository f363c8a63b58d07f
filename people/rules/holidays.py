"""The public holidays that a new company starts with (Labour Code Art. 112). Each company edits its own."""

from datetime import date

from common.rules.dates import days_between

TET = "Tết Nguyên đán"
HUNG_KINGS = "Giỗ Tổ Hùng Vương"
NATIONAL_DAY = "Quốc khánh"

# (month, day, first year, name)
FIXED = (
    (1, 1, 0, "Tết Dương lịch"),
    (4, 30, 0, "Ngày Chiến thắng"),
    (5, 1, 0, "Ngày Quốc tế Lao động"),
    (7, 27, 2027, "Ngày Thương binh - Liệt sĩ"),
    (11, 24, 2026, "Ngày Văn hóa Việt Nam"),
)
# As announced for each year: (name, first day, last day).
ANNOUNCED = (
    (TET, date(2025, 1, 27), date(2025, 1, 31)),
    (HUNG_KINGS, date(2025, 4, 7), date(2025, 4, 7)),
    (NATIONAL_DAY, date(2025, 9, 1), date(2025, 9, 2)),
    (TET, date(2026, 2, 16), date(2026, 2, 20)),
    (HUNG_KINGS, date(2026, 4, 26), date(2026, 4, 26)),
    (NATIONAL_DAY, date(2026, 9, 1), date(2026, 9, 2)),
    (TET, date(2027, 2, 4), date(2027, 2, 8)),
    (HUNG_KINGS, date(2027, 4, 16), date(2027, 4, 16)),
    (NATIONAL_DAY, date(2027, 9, 2), date(2027, 9, 3)),
)
KNOWN_YEARS = sorted({first.year for _, first, _ in ANNOUNCED})
# State offices' swaps, day off to Saturday worked. They bind no company unless it adopts them.
STATE_SWAPS = {
    date(2025, 5, 2): date(2025, 4, 26),
    date(2026, 1, 2): date(2026, 1, 10),
    date(2026, 8, 31): date(2026, 8, 22),
}


def fixed_holidays(year: int) -> dict[date, str]:
    return {date(year, month, day): name for month, day, since, name in FIXED if year >= since}


def public_holidays() -> dict[date, str]:
    days = {day: name for name, first, last in ANNOUNCED for day in days_between(first, last)}
    for year in KNOWN_YEARS:
        days |= fixed_holidays(year)
    return dict(sorted(days.items()))
