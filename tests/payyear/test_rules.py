from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.rules.messages import Refusal
from common.rules.steps import plain
from payyear.rules import fund, officers, pools, settlement
from payyear.rules.officers import Band, Payback, Standing
from payyear.rules.posts import Post, paid_posts
from payyear.rules.terms import Terms

M = 10**6
FIRST, LAST = date(2025, 1, 1), date(2025, 12, 31)
AMOUNTS = st.integers(0, 10**12)
PROFITS = st.integers(-(10**11), 10**11)


def test_the_base_is_the_best_row_whose_three_thresholds_are_met():
    bands = [Band(0, 0, None, 30 * M), Band(100, 200, 50, 40 * M)]
    found = [
        officers.base_from_table(bands, *plan).monthly
        for plan in [(100, 200, 50), (99, 200, 50), (100, 199, 50), (100, 200, -1)]
    ]
    assert found == [40 * M, 30 * M, 30 * M, 30 * M]
    assert officers.base_from_table(bands[1:], 100, 200, 49) is None


def test_settings_change_the_figures_and_survive_storage():
    terms = Terms(advance_with_profit=Decimal("0.7"), deadline_month=3, deadline_day=31, count_days_off=True)
    assert Terms.of(plain(terms)) == terms
    assert officers.advance(Standing(40 * M), 1, terms).monthly == 28 * M
    assert terms.last_day(2025) == date(2026, 3, 30)


@pytest.mark.parametrize(
    ("standing", "planned", "advanced", "expected"),
    [
        (Standing(40 * M), 1000 * M, 32 * M, Payback(1)),
        (Standing(40 * M), -1000 * M, 20 * M, Payback(None)),
        # Half the time: a tenth of 80% × 80 × A/P stays under the 6.4 advanced until the plan is met.
        (Standing(40 * M, True, False, Fraction(1, 2)), 1000, 6_400_000, Payback(1000)),
        (Standing(40 * M, True, False, Fraction(1, 4)), 1000 * M, 6_400_000, Payback(None, always=True)),
    ],
)
def test_the_profit_under_which_an_officer_pays_back(standing, planned, advanced, expected):
    assert officers.payback(standing, planned, advanced) == expected


@given(base=AMOUNTS, planned=PROFITS, actual=PROFITS, more=st.integers(0, 10**11))
def test_more_profit_never_lowers_a_ceiling(base, planned, actual, more):
    low, high = (officers.ceiling(Standing(base), planned, each).monthly for each in (actual, actual + more))
    assert low <= high <= base * Fraction(12, 5)


def held(person, office, start=FIRST, end=LAST, **flags):
    return Post(person, office, start, end, **flags)


def test_a_capital_representative_who_is_chair_and_director_has_one_post_for_that_time():
    july = date(2025, 7, 1)
    assert paid_posts([held(1, "chair", capital_representative=True), held(1, "ceo", july)]) == [
        held(1, "chair", end=date(2025, 6, 30)),
        held(1, "chair", july, chair_and_ceo=True),
    ]


def test_any_other_board_member_who_is_an_executive_is_part_time_on_the_board():
    assert paid_posts([held(1, "chair"), held(1, "ceo"), held(1, "board-member")]) == [
        held(1, "chair", part_time=True),
        held(1, "ceo"),
    ]


def test_a_supervisor_is_paid_as_head_only_while_alone():
    posts = paid_posts([held(1, "supervisor"), held(2, "head-supervisor", end=date(2025, 3, 31))])
    assert [(each.paid_as, each.start.month) for each in posts if each.person == 1] == [
        ("supervisor", 1),
        ("head-supervisor", 4),
    ]


def test_a_day_off_takes_the_day_before_or_else_the_next_working_day():
    assert fund.with_days_off([None, 40, 41, None, None, 43, None, None]) == [40, 40, 41, 41, 43, 43, 43, 43]


def test_there_is_no_addition_against_a_plan_of_no_profit():
    assert fund.wage_fund(15 * M, 50, 12, 0, 5000 * M).uplift == 0


DAYS = st.decimals(0, 300, places=1)


@given(pool=AMOUNTS, people=st.lists(st.tuples(st.decimals(0, 9, places=2), DAYS), max_size=20))
def test_a_pool_is_spent_exactly(pool, people):
    claims = [pools.Claim(f"{index:02d}", *each) for index, each in enumerate([(1, 1), *people])]
    amounts = pools.share_pool(pool, claims).amounts
    total = sum(Fraction(each.coefficient * each.days) for each in claims)
    assert sum(amounts.values()) == pool
    assert all(
        abs(amounts[each.code] - pool * Fraction(each.coefficient * each.days) / total) < 1 for each in claims
    )


@given(
    people=st.lists(st.tuples(st.integers(1, 10**9), AMOUNTS), min_size=1, max_size=9),
    percent=st.integers(0, 100),
)
def test_the_officers_pool_is_spent_exactly_within_each_limit(people, percent):
    weights, caps = ({str(index): each[column] for index, each in enumerate(people)} for column in (0, 1))
    pool = sum(caps.values()) * percent // 100
    amounts = pools.share_within_caps(pool, weights, caps)
    assert sum(amounts.values()) == pool
    assert all(0 <= amounts[code] <= caps[code] for code in caps)
    with pytest.raises(Refusal):
        pools.share_within_caps(sum(caps.values()) + 1, weights, caps)


@given(
    figures=st.tuples(AMOUNTS, AMOUNTS, AMOUNTS, AMOUNTS),
    shortfalls=st.dictionaries(st.sampled_from("ABC"), st.integers(1, 10**12)),
    profit=PROFITS,
)
def test_every_dong_of_the_fund_has_one_home(figures, shortfalls, profit):
    total, charged, advanced, reserve = figures
    left = settlement.divide_remainder(
        fund=total, charged=charged, advanced=advanced, reserve=reserve, shortfalls=shortfalls, profit=profit
    )
    spent = charged + advanced + reserve + sum(left.top_ups.values()) + left.performance_pool + left.unspent
    assert spent == total + sum(shortfalls.values()) + left.charged_to_next_year
    assert all(left.top_ups[code] <= owed for code, owed in shortfalls.items())
    assert profit > 0 or not left.performance_pool


@given(
    balance=AMOUNTS,
    monthly=AMOUNTS,
    days=st.lists(st.dates(date(2026, 1, 1), date(2026, 12, 31)), max_size=12),
)
def test_a_schedule_never_takes_more_than_is_owed_nor_after_the_last_day(balance, monthly, days):
    plan = settlement.schedule(balance, monthly, dict.fromkeys(days, 10**11), date(2026, 6, 29))
    assert sum(each.amount for each in plan.instalments) + plan.cash_due == balance
    assert plan.cash_due >= 0
    assert all(each.pay_date < date(2026, 6, 30) and each.amount <= monthly for each in plan.instalments)
