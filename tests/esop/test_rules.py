"""The pure rules, on both sides of each threshold."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.rules.messages import Refusal
from common.rules.steps import plain
from common.wording import word_steps
from esop.rules.allocation import allocate, largest_pool
from esop.rules.candidates import Candidate, load_candidate, stored_facts
from esop.rules.checking import departures
from esop.rules.components import service_years
from esop.rules.issue import most_in_twelve_months
from esop.rules.lockup import lockup
from esop.rules.payments import payment_memo, payment_reference, referenced_numbers, vietqr
from esop.rules.presets import PRESETS, RANK_SENIORITY, SCORECARD, TITLE_CONTRIBUTION
from esop.rules.terms import Post, Tranche, load_terms
from esop.rules.validation import check_terms
from tests.examples import check_example, examples

CUTOFF = date(2024, 4, 30)
MARKS = {"role": 7, "potential": 7, "result": 7, "tenure": 7, "achievement": 1}
MIXED = replace(RANK_SENIORITY, shares_per_point=100, rounding=SCORECARD.rounding, rounding_unit=100)


def person(*posts, code="A", marks=None, **facts):
    usual = {"start": date(2010, 1, 1), "contract": "indefinite", "group": "parent"}
    given = {name: Decimal(str(mark)) for name, mark in (marks or {}).items() if mark is not None}
    return Candidate(code, "", posts, **{**usual, **facts}, marks=given)


def outcome(terms, candidate, pool=100_000):
    found = allocate(terms, [candidate], pool=pool, cutoff=CUTOFF).outcomes[0]
    assert word_steps([*found.tests, *found.steps, *found.faults, *found.warnings])
    return found


def scored(post="deputy-ceo", marks=None, **facts):
    return outcome(SCORECARD, person(post, marks={**MARKS, **(marks or {})}, **{"start": None, **facts}))


def codes(steps):
    return [step.code.removeprefix("esop.") for step in steps]


@examples("issue_terms", "lockup")
def test_worked_examples(rule, case):
    check_example(rule, case)


@pytest.mark.parametrize("terms", PRESETS.values(), ids=PRESETS)
def test_a_preset_is_valid_and_survives_storage(terms):
    check_terms(terms)
    assert load_terms(plain(terms)) == terms


def test_facts_survive_storage():
    candidate = person("ceo", marks={"points": 0}, owned_percent=Decimal(0), resigned_on=CUTOFF)
    assert load_candidate(stored_facts(candidate)) == candidate


@pytest.mark.parametrize(
    ("terms", "candidate", "eligible"),
    [
        (RANK_SENIORITY, person("staff", start=date(2021, 4, 30)), True),
        (RANK_SENIORITY, person("staff", start=date(2021, 5, 1)), False),
        (RANK_SENIORITY, person("unit-head", start=date(2023, 4, 30)), True),
        (RANK_SENIORITY, person("unit-head", start=date(2023, 5, 1)), False),
        (RANK_SENIORITY, person("staff", contract="short"), False),
        (RANK_SENIORITY, person("board-member", contract="piece-work", start=CUTOFF), True),
        (RANK_SENIORITY, person("deputy-ceo", "supervisor", start=CUTOFF), True),
        (RANK_SENIORITY, person("unit-head", owned_percent=Decimal(51)), True),
        (RANK_SENIORITY, person("unit-head", owned_percent=Decimal("50.99")), False),
        (RANK_SENIORITY, person("unit-head", owned_percent=Decimal(76), own_programme=True), False),
        (RANK_SENIORITY, person("staff", owned_percent=Decimal(100)), False),
        (RANK_SENIORITY, person("staff", resigned_on=CUTOFF, disciplined_on=CUTOFF), True),
        (RANK_SENIORITY, person("staff", contract="short", exception="Công lớn"), True),
        (RANK_SENIORITY, person("staff", left_on=CUTOFF, exception="Công lớn"), False),
        (RANK_SENIORITY, person(), False),
        (TITLE_CONTRIBUTION, person("staff", start=date(2021, 4, 29)), True),
        (TITLE_CONTRIBUTION, person("staff", start=date(2021, 4, 30)), False),
        (TITLE_CONTRIBUTION, person("staff", disciplined_on=date(2021, 4, 29)), True),
        (TITLE_CONTRIBUTION, person("staff", disciplined_on=date(2021, 4, 30)), False),
        (TITLE_CONTRIBUTION, person("staff", disciplined_on=CUTOFF), False),
        (TITLE_CONTRIBUTION, person("staff", disciplined_on=date(2024, 5, 1)), True),
        (TITLE_CONTRIBUTION, person("staff", resigned_on=date(2024, 6, 1)), False),
        (TITLE_CONTRIBUTION, person("ceo", owned_percent=Decimal(100)), False),
        (SCORECARD, person("ceo", contract="short"), True),
        (SCORECARD, person("ceo", foreigner=True), False),
        (SCORECARD, person("ceo", start=date(2024, 5, 1)), False),
        (SCORECARD, person("ceo", disciplined_on=date(2024, 1, 1), discipline_until=date(2024, 4, 29)), True),
        (SCORECARD, person("ceo", disciplined_on=date(2024, 1, 1), discipline_until=CUTOFF), False),
        (SCORECARD, person("ceo", disciplined_on=date(2024, 1, 1)), False),
    ],
)
def test_eligibility(terms, candidate, eligible):
    assert outcome(terms, candidate).eligible is eligible


def test_a_missing_fact_is_a_fault_and_never_a_guess():
    found = outcome(RANK_SENIORITY, person("staff", start=None, contract=""))
    assert (codes(found.faults), found.shares) == (["missing", "missing"], 0)


@pytest.mark.parametrize(
    ("start", "years"),
    [(date(2020, 10, 30), 3), (date(2020, 10, 29), 4), (date(2023, 10, 30), 0), (date(2025, 1, 1), 0)],
)
def test_an_odd_part_over_six_months_is_a_year(start, years):
    assert service_years(start, CUTOFF) == years


def test_the_pool_splits_into_whole_parts_and_only_the_sum_is_rounded():
    people = [
        person("staff"),
        person("supervisor"),
        person("board-member", non_executive=True),
        person("staff"),
    ]
    allocation = allocate(RANK_SENIORITY, people, pool=692_215, cutoff=CUTOFF)
    assert [each.part for each in allocation.rates.parts] == [415_329, 276_886]
    # 415,329 ÷ 16.5 a point; the two of the staff halve the part by years.
    assert [each.shares for each in allocation.outcomes] == [163_614, 138_443, 226_543, 163_614]


@pytest.mark.parametrize(("pool", "shares"), [(1_668, 2_300), (1_500, 2_300), (1_499, 1_300), (1_400, 1_300)])
def test_contribution_shares_come_after_the_rounding(pool, shares):
    assert outcome(TITLE_CONTRIBUTION, person("staff", marks={"points": 3}), pool).shares == shares


@pytest.mark.parametrize("points", [7, -1, 1.5])
def test_contribution_points_are_whole_from_0_to_6(points):
    assert codes(outcome(TITLE_CONTRIBUTION, person("staff", marks={"points": points})).faults) == [
        "bad_points"
    ]


@pytest.mark.parametrize(
    ("mark", "coefficient"),
    [
        (9.55, "1.5"),
        (9.54, "1.4"),
        (8, "1.2"),
        (7.94, "1.1"),
        (5.95, "0.8"),
        (5.94, "0.7"),
        (4.95, "0.6"),
        (4.94, "0.5"),
    ],
)
def test_the_score_is_rounded_before_its_band_is_read(mark, coefficient):
    marks = dict.fromkeys(("role", "potential", "result", "tenure"), mark)
    assert scored(marks=marks).basis["coefficient"] == Decimal(coefficient)


@pytest.mark.parametrize(("quota", "shares"), [(94_150, 94_000), (94_500, 95_000), (94_850, 95_000)])
def test_scorecard_shares_round_half_up_to_a_thousand(quota, shares):
    terms = replace(SCORECARD, posts=(Post("ceo", "TGĐ", quotas={"parent": quota}),))
    assert outcome(terms, person("ceo", marks=MARKS, start=None)).shares == shares


@pytest.mark.parametrize(
    ("start", "mark"),
    [(date(2004, 4, 30), 10), (date(2004, 5, 1), 9), (date(2023, 4, 30), 5), (date(2023, 5, 1), 1)],
)
def test_the_tenure_mark_comes_from_the_start_of_service(start, mark):
    assert scored(marks={"tenure": None}, start=start).steps[0].result == mark


def test_potential_comes_from_its_three_parts():
    assert scored(marks={"potential": None, "succession": 8, "versatility": 6, "age": 9}).steps[
        0
    ].result == Decimal("7.4")


@pytest.mark.parametrize(
    ("marks", "facts", "faults", "warnings"),
    [
        ({"achievement": "0.10"}, {}, [], []),
        ({"achievement": "0.09"}, {}, ["bad_achievement"], []),
        ({"achievement": "1.99"}, {}, [], []),
        ({"achievement": "2.00"}, {}, [], ["high_achievement"]),
        ({"achievement": "3.01"}, {}, ["bad_achievement"], []),
        ({"achievement": "1.005"}, {}, ["bad_achievement"], []),
        ({"role": 11}, {}, ["bad_mark"], []),
        ({"role": 0}, {}, ["bad_mark"], []),
        ({"role": None}, {}, ["missing"], []),
        ({"potential": 7.4}, {}, [], []),
        ({"result": 7.5}, {}, [], ["fraction"]),
        ({}, {"start": date(2000, 1, 1)}, [], ["tenure_mismatch"]),
        ({"succession": 7, "versatility": 7, "age": 7}, {"birth_date": date(1984, 4, 30)}, [], []),
        (
            {"succession": 7, "versatility": 7, "age": 7},
            {"birth_date": date(1984, 5, 1)},
            [],
            ["age_mismatch"],
        ),
        ({"succession": 9, "versatility": 7, "age": 7}, {}, [], ["potential_mismatch"]),
        ({}, {"group": ""}, ["missing"], []),
    ],
)
def test_marks_are_checked(marks, facts, faults, warnings):
    found = scored(marks=marks, **facts)
    assert (codes(found.faults), codes(found.warnings)) == (faults, warnings)


def test_an_empty_quota_cell_is_a_fault():
    assert codes(scored("chair", group="II").faults) == ["no_quota"]


crowds = st.lists(
    st.builds(
        person,
        st.sampled_from(["chair", "ceo", "board-member", "staff"]),
        start=st.dates(date(2005, 1, 1), CUTOFF),
        non_executive=st.booleans(),
        marks=st.fixed_dictionaries({"points": st.integers(0, 6)}),
    ),
    min_size=1,
    max_size=12,
)
pools = st.integers(1, 2_000_000)


@given(st.sampled_from([RANK_SENIORITY, TITLE_CONTRIBUTION, MIXED]), crowds, pools, st.randoms())
def test_row_order_changes_nothing(terms, people, pool, random):
    people = [replace(each, code=str(index)) for index, each in enumerate(people)]

    def shares(order):
        return {
            each.person.code: each.shares
            for each in allocate(terms, order, pool=pool, cutoff=CUTOFF).outcomes
        }

    assert shares(random.sample(people, len(people))) == shares(people)


@given(st.sampled_from([RANK_SENIORITY, TITLE_CONTRIBUTION, MIXED]), crowds, pools)
def test_the_largest_pool_fits_and_one_share_more_does_not(terms, people, issue):
    def total(pool):
        return allocate(terms, people, pool=pool, cutoff=CUTOFF).total

    pool = largest_pool(allocate(terms, people, pool=issue, cutoff=CUTOFF), issue)
    if pool is None:
        assert total(1) > issue
    else:
        assert total(pool) <= issue
        assert pool == issue or total(pool + 1) > issue


def test_checking_names_the_input_that_would_explain_a_row():
    people = [
        person("staff", marks={"points": 1}),
        person("staff"),
        person("foreman"),
        person("staff", resigned_on=CUTOFF),
    ]
    allocation = allocate(TITLE_CONTRIBUTION, people, pool=35_000, cutoff=CUTOFF)
    found = departures(allocation, [10_400, 15_000, 15_000, 10_000])
    assert [(each.index, each.difference, word_steps(each.possible)[0].title) for each in found] == [
        (0, 300, "Chỉ đúng nếu “Điểm đóng góp” là 4, không phải 1."),
        (1, 5_000, "Chỉ đúng nếu chức danh là Quản đốc."),
        (3, 10_000, "Đã nộp đơn xin thôi việc ngày 30/04/2024"),
    ]


@given(st.integers(0, 10**7), st.sampled_from([(30, 30, 40), (25, 25, 25, 25), (100,), (1, 99)]))
def test_tranches_add_up_to_the_holding(shares, percents):
    tranches = [Tranche(12 * index, Decimal(percent)) for index, percent in enumerate(percents, 1)]
    assert sum(each.shares for each in lockup(shares, CUTOFF, tranches).tranches) == shares


def test_the_lock_must_last_a_year_unless_the_programme_is_older_than_the_decree():
    short = replace(SCORECARD, tranches=(Tranche(11, Decimal(100)),))
    check_terms(short, under_decree=False)
    with pytest.raises(Refusal, match="at least 12 months"):
        check_terms(short)


@pytest.mark.parametrize(
    ("others", "counted"),
    [
        ([(date(2023, 4, 30), 5)], 0),
        ([(date(2023, 5, 1), 5)], 5),
        ([(date(2025, 4, 29), 5)], 5),
        ([(date(2025, 4, 30), 5)], 0),
        ([(date(2023, 6, 1), 5), (date(2025, 3, 1), 7)], 7),
        ([(date(2023, 12, 1), 5), (date(2024, 9, 1), 7)], 12),
    ],
)
def test_the_cap_counts_the_fullest_twelve_months_around_an_issue(others, counted):
    assert most_in_twelve_months(CUTOFF, others) == counted


def test_vietqr():
    assert vietqr(bank_bin="970416", account="257678859", amount=1000, memo="Chuyen tien") == (
        "00020101021238530010A0000007270123000697041601092576788590208QRIBFTTA"
        "5303704540410005802VN62150811Chuyen tien6304BBB8"
    )


def test_the_memo_leads_with_a_reference_that_a_slip_cannot_turn_into_another():
    reference = payment_reference(83)
    assert payment_memo(reference, "Đỗ Thị Ánh", "001", 500) == f"{reference} Do Thi Anh 001 mua 500 CP ESOP"
    assert referenced_numbers(f"MBVCB.123.{reference.lower()}Do Thi") == {83}
    assert referenced_numbers(reference.replace("83", "84", 1)) == set()
