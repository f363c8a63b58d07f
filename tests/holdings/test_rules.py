from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from common.calculators import calculate
from common.rules.messages import Refusal
from esop.rules.presets import PRESETS
from esop.rules.terms import Event, LeaverRule, LockStart, Remedy, Tranche
from holdings.papers.parts import honorific
from holdings.rules import refunds
from holdings.rules.amendments import worsenings
from holdings.rules.distributions import derived_from
from holdings.rules.ledger import Account, Move, available, first_overdraft
from holdings.rules.locks import LockClock, latest_first, remaining_weights
from people.calculators import public_calendar
from people.models import Person
from tests.examples import check_example, examples

TERMS = PRESETS["title-contribution"]


@examples("lockup", "refund_at_issue_price", "refund_at_diluted_price", "repay_market_gain")
def test_examples(rule, case):
    check_example(rule, case)


@pytest.mark.parametrize(
    ("change", "field"),
    [({"holder_paid_share": "1.1"}, "holder_paid_share"), ({"bonus_ratios": ["-1"]}, "bonus_ratios")],
)
def test_impossible_ratios_are_refused(change, field):
    with pytest.raises(Refusal) as refusal:
        calculate(
            "refund_at_diluted_price",
            {"locked_shares": 1, "issue_price": 1, "holder_paid_share": "1", **change},
        )
    assert refusal.value.field == field


@pytest.mark.parametrize(("last_close", "owed"), [(9_999, 0), (10_000, 4_000_000), (10_001, 4_000_200)])
def test_the_gain_starts_at_the_issue_price(last_close, owed):
    assert refunds.repay_market_gain(1000, 10_000, 6_000_000, [10_000] * 4 + [last_close]).owed == owed


def test_trading_days_skip_weekends_and_holidays():
    days = refunds.trading_days(date(2026, 4, 25), 5, public_calendar())
    assert days == [
        date(2026, 4, 28),
        date(2026, 4, 29),
        date(2026, 5, 4),
        date(2026, 5, 5),
        date(2026, 5, 6),
    ]


def test_a_lock_from_a_leap_day_ends_on_the_last_of_february():
    locks = LockClock(date(2024, 2, 29))
    assert locks.is_locked(24, date(2026, 2, 28))
    assert not locks.is_locked(24, date(2026, 3, 1))


def test_a_partial_recall_takes_the_latest_tranches_first():
    lot = {months: Account("holder", 1, months, False) for months in (42, 48, 54)}
    assert latest_first(dict.fromkeys(lot.values(), 100), 130) == {lot[54]: 100, lot[48]: 30}


def test_bonus_issues_compound_across_days_but_not_within_one():
    tenth = Fraction(1, 10)
    assert derived_from(1005, [[tenth], [tenth]]) == 100 + 110
    assert derived_from(1005, [[tenth, tenth]]) == 100 + 100


def test_shares_that_a_later_move_uses_are_not_available_earlier():
    moves = [
        Move(date(2026, 1, 1), None, "outside", "union", 10),
        Move(date(2026, 3, 1), 1, "union", "holder", 7),
    ]
    assert available(moves, date(2026, 2, 1)) == {Account("union", None, 0, False): 3}
    assert first_overdraft([*moves, Move(date(2026, 2, 1), 2, "union", "holder", 4)])[0] == date(2026, 3, 1)


def test_a_new_schedule_leaves_out_what_is_already_free():
    assert remaining_weights([(12, 30), (24, 30), (36, 40)], 50) == {24: 10, 36: 40}


def schedule(*parts):
    return {"tranches": tuple(Tranche(months, Decimal(percent)) for months, percent in parts)}


def rule(event, remedy, **options):
    return {"leavers": (LeaverRule(event, remedy, **options), *TERMS.leavers)}


@pytest.mark.parametrize(
    ("change", "worse"),
    [
        (schedule((24, 50), (37, 50)), True),
        (schedule((24, 49), (36, 51)), True),
        (schedule((12, 90), (48, 10)), True),
        (schedule((24, 51), (36, 49)), False),
        (schedule((18, 100)), False),
        ({"notice_days": 6}, True),
        ({"notice_days": 8}, False),
        ({"buyback_price": 9_999}, True),
        ({"buyback_price": 10_000}, False),
        ({"deduction_per_derived_share": 10_001}, True),
        ({"derived_locked": True}, True),
        ({"lock_start": LockStart.LISTING}, True),
        ({"amendment_may_worsen": True}, True),
        ({"shares_per_point": 1}, False),
        (rule(Event.RETIREMENT, Remedy.RECALL_AT_ISSUE_PRICE), True),
        (rule(Event.DISCIPLINE, Remedy.SPLIT), True),
        (rule(Event.RESIGNED, Remedy.REPAY_MARKET_GAIN), True),
        (rule(Event.RESIGNED, Remedy.KEEP_LOCKED), False),
        (rule(Event.DEATH, Remedy.HEIRS_FREED), False),
    ],
)
def test_what_counts_as_worse_terms(change, worse):
    assert bool(worsenings(TERMS, replace(TERMS, **change), [""], 10_000)) is worse


@pytest.mark.parametrize(
    ("id_number", "born", "word"),
    [
        ("001085000001", 1985, "ông"),
        ("001185000001", 1985, "bà"),
        ("001301000001", 2001, "bà"),
        ("001185000001", 1986, "ông/bà"),
        ("001185000001", None, "ông/bà"),
        ("000085000001", 1985, "ông/bà"),
        ("011850001", 1985, "ông/bà"),
    ],
)
def test_the_honorific_is_read_from_an_id_number_that_fits_the_birth(id_number, born, word):
    assert honorific(Person(id_number=id_number, birth_date=born and date(born, 5, 1))) == word
