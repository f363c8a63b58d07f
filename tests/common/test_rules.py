from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.rules import display
from common.rules.dates import Month, add_months, full_months
from common.rules.money import Rounding, apportion, rounded, rounded_to_places
from common.rules.steps import plain, step
from common.rules.text import folded, name_sort_key, normal_form
from common.rules.words import amount_in_words


@pytest.mark.parametrize(
    ("value", "mode", "unit", "expected"),
    [
        (Fraction(5, 2), Rounding.HALF_UP, 1, 3),
        (Fraction(-5, 2), Rounding.HALF_UP, 1, -3),
        (Decimal("2.4999"), Rounding.HALF_UP, 1, 2),
        (94_499, Rounding.HALF_UP, 1000, 94_000),
        (94_500, Rounding.HALF_UP, 1000, 95_000),
        (8_360_999, Rounding.DOWN, 1000, 8_360_000),
    ],
)
def test_rounding(value, mode, unit, expected):
    assert rounded(value, mode, unit) == expected


def test_a_score_of_exactly_5_95_rounds_up():
    assert rounded_to_places(Fraction(595, 100), 1) == Decimal("6.0")


def test_floats_are_refused():
    with pytest.raises(TypeError):
        rounded(0.5)
    with pytest.raises(TypeError):
        plain(step("common.in_words", 0.5))


@given(st.integers(0, 10**12), st.dictionaries(st.text("abc", min_size=1), st.integers(1, 10**6), min_size=1))
def test_a_pool_is_spent_exactly_and_nobody_is_a_whole_unit_out(total, weights):
    parts = apportion(total, weights)
    assert sum(parts.values()) == total
    assert all(
        abs(parts[key] - Fraction(total * weight, sum(weights.values()))) < 1
        for key, weight in weights.items()
    )


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        (11, "Mười một đồng"),
        (1_000_001, "Một triệu không trăm linh một đồng"),
        (25_000_000_015, "Hai mươi lăm tỷ không trăm mười lăm đồng"),
        (-41_000, "Âm bốn mươi mốt nghìn đồng"),
    ],
)
def test_amounts_in_words(amount, words):
    assert amount_in_words(amount) == words


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1234567, "1.234.567"),
        (Decimal("18.50"), "18,5"),
        ("-1/2", "-0,5"),
        (Fraction(4000, 3), "1.333,3333…"),
    ],
)
def test_figures_are_written_the_vietnamese_way(value, text):
    assert display.number(value) == text


def test_only_january_and_february_take_a_zero_in_an_official_date():
    assert display.official_date(date(2026, 4, 3)) == "ngày 03 tháng 4 năm 2026"
    assert display.official_date(date(2026, 2, 5)) == "ngày 05 tháng 02 năm 2026"


def test_months_keep_the_day_or_take_a_shorter_months_last():
    assert add_months(date(2024, 2, 29), 24) == date(2026, 2, 28)
    assert [full_months(date(2024, 1, 31), date(2024, 2, day)) for day in (28, 29)] == [0, 1]
    assert Month(2026, 1) - 1 == Month(2025, 12)


def test_both_placings_of_a_tone_are_one_word_but_accents_count():
    assert normal_form("HOÀ  Thuỷ") == normal_form("hòa thủy")
    assert normal_form("Quý Hoàng") == "quý hoàng"
    assert normal_form("Ô") != normal_form("O")
    assert folded("Đặng Ánh") == "dang anh"


def test_names_sort_by_given_name_in_the_vietnamese_alphabet():
    names = ["Vũ An", "Lê Anh", "Bùi Ánh", "Cao Ân", "Lê Dũng", "Bùi Đạt", "Cao Yến", "Đỗ Yến"]
    assert sorted(set(names), key=name_sort_key) == names
