from dataclasses import replace
from datetime import date

import pytest

from common import clock
from common.access import Role
from common.rules.messages import Refusal
from esop.rules.presets import PRESETS
from esop.rules.terms import Remedy
from esop.selectors import share_count
from esop.services import set_share_count
from governance.models import Disclosure, Document
from governance.selectors import findings, open_findings
from governance.services import record_board_vote
from holdings.models import Case, Posting
from holdings.rules.remedies import Choice, proposal
from holdings.selectors import buy_backs
from holdings.selectors.cases import case_facts
from holdings.selectors.progress import progress
from holdings.selectors.prospects import if_i_leave
from holdings.selectors.register import register
from holdings.services import cases, decisions, enforcement, recalled
from holdings.services.releases import record_release
from people.models import PersonEvent
from people.services.events import restate_event, withdraw_event
from tests.factories import hire, make_company, make_contract, make_user
from tests.governance.factories import all_for, pass_and_issue
from tests.holdings.factories import (
    bonus,
    carry_out,
    decide,
    dividend,
    happen,
    hold,
    leave,
    notify,
    pay_all,
    position_of,
    running_programme,
    signed,
)

TODAY = date(2026, 12, 21)
AUGUST_2024 = date(2024, 8, 30)
DECIDED, TRANSFERRED = date(2026, 3, 16), date(2026, 4, 20)
CLOSES = {date(2026, 4, 20 + index): close for index, close in enumerate([40000, 40500, 39800, 40200, 40000])}


def funded(company, **details):
    """The fund paid 40%; locked through 01/12/2026."""
    return running_programme(company, "rank-seniority", start=date(2025, 12, 1), **details)


@pytest.mark.parametrize(("day", "recalled_shares"), [(date(2026, 8, 30), 10_000), (date(2026, 8, 31), 5000)])
def test_leaving_on_the_last_locked_day_and_on_the_first_free_day(company, day, recalled_shares):
    decision = decide(leave(hold(running_programme(company, start=AUGUST_2024)), day=day))
    assert (decision.to_union, decision.to_holder) == (recalled_shares, recalled_shares * 10_000)


@pytest.mark.parametrize(
    ("kind", "day", "remedy"),
    [
        ("resigned", date(2026, 12, 1), "repay-market-gain"),
        ("resigned", date(2026, 12, 2), None),
        ("dismissal", date(2026, 12, 2), "repay-market-gain"),
        ("left-by-agreement", date(2026, 12, 1), "recall-at-diluted-price"),
        ("incapacity", date(2026, 12, 1), "keep-locked"),
        ("transfer", date(2026, 12, 1), "board-decides"),
        ("death", date(2026, 12, 1), "heirs-freed"),
        ("discipline", date(2026, 12, 1), None),
        ("resignation-notice", date(2026, 11, 1), None),
    ],
)
def test_an_event_opens_a_case_only_where_the_rules_reach(company, kind, day, remedy):
    case = leave(hold(funded(company)), kind, day)
    assert (case and case.remedy) == remedy


def test_a_subsidiarys_clerk_opens_a_case_for_each_holding_in_the_parent(company):
    subsidiary = make_company("CON", "Công ty Con", parent=company, ownership_percent=60)
    person = hire(subsidiary)
    for preset in ("title-contribution", "scorecard"):
        hold(running_programme(company, preset), person)
    happen(person, "resigned", date(2026, 3, 10), actor=make_user(subsidiary, Role.HR_CLERK))
    assert sorted(Case.objects.values_list("remedy", flat=True)) == ["board-splits", "recall-at-issue-price"]


def test_someone_who_moved_within_the_group_is_followed_to_their_new_record(company):
    subsidiary = make_company("CON", "Công ty Con", parent=company, ownership_percent=60)
    holding, moved = hold(running_programme(company, "scorecard")), hire(subsidiary, start=date(2025, 7, 1))
    for record in (holding.person, moved):
        record.id_number = "000012345678"
        record.save()
    assert leave(holding, "transfer", date(2025, 6, 30)) is None
    happen(moved, "resigned", date(2026, 3, 10))
    assert holding.cases.get().trigger == "resigned"


def test_leaving_before_the_issue_ended_counts_unless_they_came_back(company):
    gone, back = hire(company), hire(company)
    for person in (gone, back):
        happen(person, "resigned", date(2025, 1, 10))
    make_contract(back, start=date(2025, 1, 13))
    programme = running_programme(company)
    assert decide(hold(programme, gone).cases.get()).to_union == 10_000
    assert not hold(programme, back).cases.exists()


def test_an_unknown_reason_holds_the_case_until_it_is_recorded(company, board):
    case = leave(holding := hold(running_programme(company)), "left")
    with pytest.raises(Refusal, match="not recorded"):
        decide(case)
    draft = decisions.draft_decision(
        actor=None, case=case, choice=proposal(case_facts(case)), reason="Đã hỏi lại"
    )
    retired = PersonEvent(person=holding.person, kind="retirement", day=case.day)
    restate_event(actor=None, old=case.event, new=retired, reason="Đã rõ lý do")
    assert list(holding.cases.values_list("status", "remedy")) == [
        ("open", "keep-locked"),
        ("withdrawn", "recall-at-issue-price"),
    ]
    assert not Document.objects.filter(pk=draft.pk).exists()


def test_an_event_cannot_be_withdrawn_under_its_decision(company):
    case = leave(holding := hold(running_programme(company)))
    decide(case)
    with pytest.raises(Refusal, match="must cancel it first"):
        withdraw_event(actor=None, event=case.event, reason="Nhầm")
    decisions.cancel_decision(actor=None, case=case, reason="Nhầm người")
    withdraw_event(actor=None, event=case.event, reason="Nhầm")
    assert (holding.cases.get().status, position_of(holding, TODAY).locked) == ("withdrawn", 10_000)


def test_a_back_dated_departure_takes_no_share_already_released(company):
    holding = hold(running_programme(company, start=AUGUST_2024))
    record_release(actor=None, programme=holding.programme, lock=24, day=date(2026, 9, 3))
    assert decide(leave(holding, day=date(2026, 8, 10))).to_union == 5000
    assert position_of(holding, TODAY).free == 5000


def test_only_bonus_shares_from_the_still_locked_are_deducted_and_no_cash(company):
    holding = hold(running_programme(company, start=AUGUST_2024), shares=20_000)
    bonus(company, date(2025, 6, 2), 15)
    dividend(company, date(2025, 7, 1), 2000)
    decision = decide(leave(holding, day=date(2026, 9, 10)))
    assert (decision.to_union, decision.to_holder) == (10_000, 85_000_000)
    assert position_of(holding, TODAY).free == 13_000


def test_locked_bonus_shares_go_with_the_recall_and_are_not_deducted(company):
    holding = hold(
        running_programme(company, terms=replace(PRESETS["title-contribution"], derived_locked=True))
    )
    bonus(company, date(2025, 6, 2), 15)
    decision = decide(leave(holding))
    assert (decision.derived_taken, decision.to_holder) == (1500, 100_000_000)
    assert position_of(holding, TODAY).under_recall == 11_500


def test_the_diluted_price_is_split_between_holder_and_fund(company):
    holding = hold(funded(company), shares=37_957)
    bonus(company, date(2026, 2, 2), 10)
    decision = decide(leave(holding, "left-by-agreement"))
    assert (decision.to_holder, decision.to_fund) == (207_038_182, 138_025_454)
    with pytest.raises(Refusal, match="would change the signed decision"):
        bonus(company, date(2026, 2, 3), 10)


def test_the_market_gain_is_fixed_from_five_closes_and_due_in_ten_working_days(company, board):
    case = leave(hold(funded(company), shares=1000), "dismissal")
    decide(case, day=date(2026, 4, 20))
    with pytest.raises(Refusal, match="exactly 5"):
        enforcement.fix_market_gain(actor=None, case=case, closes=dict(list(CLOSES.items())[1:]))
    with pytest.raises(Refusal, match="count from 20/04/2026"):
        enforcement.fix_market_gain(
            actor=None, case=case, closes={**dict(list(CLOSES.items())[1:]), date(2026, 4, 17): 900}
        )
    valuation = enforcement.fix_market_gain(actor=None, case=case, closes=CLOSES)
    assert (valuation.owed, valuation.last_day) == (34_100_000, date(2026, 5, 7))
    assert "34.100.000 đồng" in str(case.notice.text)
    pay_all(case, date(2026, 5, 7))
    assert (case.status, position_of(case.holding, TODAY).total) == ("closed", 1000)


def test_recall_or_repayment_never_both(company):
    holding = hold(funded(company))
    offence = cases.open_case(
        actor=None, holding=holding, trigger="serious-offence", day=date(2026, 3, 2), note="Biên bản"
    )
    dismissal = leave(holding, "dismissal")
    decide(dismissal)
    recall = Choice(Remedy.RECALL_AT_DILUTED_PRICE)
    with pytest.raises(Refusal, match="no longer awaiting"):
        decide(dismissal, recall, reason="Thêm")
    with pytest.raises(Refusal, match="second remedy"):
        decide(offence, recall, reason="Thêm")


def test_a_dismissal_after_the_lock_up_cannot_become_a_recall(company):
    case = leave(hold(funded(company)), "dismissal", date(2026, 12, 2))
    with pytest.raises(Refusal, match="never taken back"):
        decide(case, Choice(Remedy.RECALL_AT_DILUTED_PRICE), reason="Chủ tịch chọn thu hồi")


def test_departing_from_the_proposal_needs_a_reason(company):
    case = leave(hold(running_programme(company)))
    for choice in (Choice(Remedy.KEEP_LOCKED), Choice(Remedy.RECALL_AT_ISSUE_PRICE, shares=9999)):
        with pytest.raises(Refusal, match="Give the reason"):
            decide(case, choice)
    assert decide(case, Choice(Remedy.KEEP_LOCKED), reason="Có công lớn").kept == 10_000
    assert case.status == "closed"


def test_the_chair_cannot_decide_for_the_board(company):
    case = leave(hold(running_programme(company)))
    with pytest.raises(Refusal) as refusal:
        decisions.draft_decision(actor=None, case=case, choice=proposal(case_facts(case)), body="chair")
    assert refusal.value.field == "body"


def test_the_chairs_own_case_goes_to_the_board_without_the_chairs_vote(company, board):
    case = cases.open_case(
        actor=None,
        holding=hold(funded(company), board[0]),
        trigger="illegal-transfer",
        day=DECIDED,
        note="Đã bán",
    )
    draft = decisions.draft_decision(actor=None, case=case, choice=proposal(case_facts(case)))
    assert draft.body == "board"
    with pytest.raises(Refusal, match="voted on their own matter"):
        pass_and_issue(draft)
    record_board_vote(
        actor=None, document=draft, day=TODAY, ballots=all_for(company), interested=[board[0].pk]
    )
    assert findings(draft) == []


def test_a_split_takes_the_latest_tranches_and_frees_only_the_companys(company):
    set_share_count(actor=None, company=company, day=date(2020, 1, 1), issued=10_000_000)
    case = leave(holding := hold(running_programme(company, "scorecard")), "discipline")
    with pytest.raises(Refusal, match=r"only 10\.000"):
        decide(case, Choice(Remedy.SPLIT, to_company=6000, to_union=4001))
    decision = decide(case, Choice(Remedy.SPLIT, to_company=3000, to_union=4000, union_price=12_000), DECIDED)
    assert (decision.kept, decision.to_holder) == (3000, 78_000_000)
    carry_out(case, TRANSFERRED)
    found = register(holding.programme, TODAY)
    assert (found.company.free, found.union.locked, found.holders.locked, case.status) == (
        3000,
        4000,
        3000,
        "closed",
    )
    assert position_of(holding, date(2028, 7, 16)).free == 2500
    assert share_count(company, TODAY).treasury == 3000


def test_heirs_take_everything_free_from_the_day_of_death(company):
    case = leave(holding := hold(funded(company)), "death", date(2026, 3, 10))
    bonus(company, date(2026, 2, 2), 10)
    dividend(company, date(2026, 6, 1), 1000)
    with pytest.raises(Refusal, match="Name the heirs"):
        decide(case)
    decide(case, heirs="Lê Văn Con")
    assert position_of(holding, date(2026, 3, 9)).total == 11_000
    after = position_of(holding, date(2026, 3, 10))
    assert (after.total, after.inherited) == (0, 11_000)


def test_the_living_have_no_heirs(company):
    with pytest.raises(Refusal, match="show a death"):
        decide(leave(hold(funded(company))), Choice(Remedy.HEIRS_FREED), reason="Nhầm", heirs="Lê Văn Con")


def test_a_recall_needs_seven_days_notice(company):
    case = leave(hold(running_programme(company)))
    decide(case, day=DECIDED)
    with pytest.raises(Refusal, match="Serve the notice first"):
        enforcement.record_transfer(actor=None, case=case, to="union", day=TODAY)
    with pytest.raises(Refusal, match="24/03/2026 at the earliest"):
        notify(case, date(2026, 3, 17), date(2026, 3, 23))
    notify(case, date(2026, 3, 17), date(2026, 3, 24))
    with pytest.raises(Refusal, match="cannot be earlier"):
        enforcement.record_transfer(actor=None, case=case, to="union", day=date(2026, 3, 23))
    enforcement.record_transfer(actor=None, case=case, to="union", day=date(2026, 3, 24))
    assert case.status == "decided"
    with pytest.raises(Refusal, match="still due"):
        enforcement.record_payment(actor=None, case=case, flow="to-holder", day=TODAY, amount=100_000_001)
    pay_all(case, TODAY)
    assert case.status == "closed"


def test_rights_between_decision_and_transfer_leave_the_holder_once_paid(company):
    case = leave(holding := hold(running_programme(company)))
    decide(case, day=DECIDED)
    notify(case, DECIDED, date(2026, 3, 23))
    dividend(company, DECIDED, 300)
    dividend(company, date(2026, 4, 1), 1000)
    bonus(company, date(2026, 4, 2), 10)
    assert [due.flow for due in progress(case).dues] == ["to-holder"]
    with pytest.raises(Refusal, match="paid in full"):
        enforcement.record_transfer(actor=None, case=case, to="union", day=TRANSFERRED)
    enforcement.record_payment(actor=None, case=case, flow="to-holder", day=TRANSFERRED, amount=100_000_000)
    assert [(due.flow, due.left) for due in progress(case).unpaid] == [("rights", 10_000_000)]
    enforcement.record_transfer(actor=None, case=case, to="union", day=TRANSFERRED)
    found = register(holding.programme, TODAY)
    assert (found.holders.total, found.union.locked, found.union.free) == (0, 10_000, 1000)


def test_a_decision_is_undone_step_by_step(company):
    case = leave(holding := hold(running_programme(company)))
    decide(case, day=DECIDED)
    carry_out(case, TRANSFERRED)
    with pytest.raises(Refusal, match="Reverse the transfer"):
        decisions.cancel_decision(actor=None, case=case, reason="Khiếu nại đúng")
    recalled.reverse_posting(actor=None, posting=case.postings.last(), reason="Khiếu nại đúng")
    with pytest.raises(Refusal, match="reverse the payments"):
        decisions.cancel_decision(actor=None, case=case, reason="Khiếu nại đúng")
    enforcement.reverse_payment(actor=None, payment=case.payments.get(), reason="Đã nộp lại")
    decisions.cancel_decision(actor=None, case=case, reason="Khiếu nại đúng")
    assert (case.status, position_of(holding, TRANSFERRED).locked) == ("open", 10_000)


def test_a_draft_goes_stale_when_the_holding_changes(company, board):
    case = leave(hold(running_programme(company)))
    draft = decisions.draft_decision(actor=None, case=case, choice=proposal(case_facts(case)))
    assert [each.code for each in findings(draft)] == ["vote"]
    bonus(company, TODAY, 10)
    with pytest.raises(Refusal, match="changed since"):
        pass_and_issue(draft)
    pass_and_issue(decisions.draft_decision(actor=None, case=case, choice=proposal(case_facts(case))))
    case.refresh_from_db()
    assert case.decision.to_holder == 90_000_000


def test_nobody_settles_their_own_case(company):
    case = leave(holding := hold(running_programme(company, "scorecard")), "discipline")
    holder = make_user(company, Role.SECRETARY, Role.ACCOUNTANT, person=holding.person)
    with pytest.raises(Refusal, match="your own shares"):
        cases.drop_case(actor=holder, case=case, reason="Bỏ")
    with pytest.raises(Refusal, match="needs a decision"):
        cases.drop_case(actor=None, case=case, reason="Bỏ")
    decide(case)
    with pytest.raises(Refusal, match="your own shares"):
        enforcement.record_payment(actor=holder, case=case, flow="to-holder", day=TODAY, amount=1)


def test_the_union_passes_shares_on_to_eligible_people_with_the_remaining_lock(company):
    case = leave(hold(programme := running_programme(company)))
    decide(case, day=DECIDED)
    carry_out(case, TRANSFERRED)
    deal = {"actor": None, "programme": programme, "price": 11_000, "document": signed(company, DECIDED)}
    newcomer, day = hire(company, start=date(2025, 1, 1)), date(2026, 6, 1)
    with pytest.raises(Refusal, match="Not eligible"):
        recalled.redistribute(person=newcomer, shares=100, day=day, **deal)
    holding = recalled.redistribute(
        person=newcomer, shares=6001, day=day, exception="Nhân sự chủ chốt", **deal
    )
    assert (holding.paid, position_of(holding, date(2027, 1, 16)).locked) == (66_011_000, 3001)
    with pytest.raises(Refusal, match=r"has 3\.999 shares"):
        recalled.redistribute(person=hire(company), shares=4000, day=date(2026, 5, 1), **deal)
    with pytest.raises(Refusal, match="more shares"):
        recalled.reverse_posting(actor=None, posting=case.postings.last(), reason="Nhầm")
    assert decide(leave(holding, day=date(2026, 10, 12))).to_holder == 66_011_000


@pytest.mark.parametrize(("day", "sellable"), [(date(2025, 9, 10), False), (date(2025, 9, 11), True)])
def test_bought_back_shares_lose_their_lock_from_11_september_2025(company, day, sellable):
    case = leave(hold(programme := running_programme(company, "scorecard")), day=date(2025, 8, 11))
    decide(case, day=date(2025, 9, 1))
    carry_out(case, day)
    bonus(company, date(2026, 1, 5), 10)
    sale = {"actor": None, "programme": programme, "shares": 4000, "price": 25_000, "day": TODAY}
    if sellable:
        recalled.resell(document=signed(company, DECIDED), **sale)
    else:
        with pytest.raises(Refusal, match="0 unlocked"):
            recalled.resell(document=signed(company, DECIDED), **sale)
    assert register(programme, TODAY).company.total == (6000 if sellable else 10_000)


def test_a_months_buy_backs_are_disclosed_by_the_tenth_and_totalled_for_the_year(company, board):
    company.ticker = "SXA"
    company.save()
    programme = running_programme(company, "scorecard")
    for shares, day in ((1000, date(2026, 4, 30)), (2000, date(2026, 5, 1))):
        decide(case := leave(hold(programme, shares=shares)), day=DECIDED)
        carry_out(case, day)
    (may, april), (year,) = buy_backs.periods(company)
    assert (april.shares, april.due_on, may.shares, year.amount) == (
        1000,
        date(2026, 5, 10),
        2000,
        30_000_000,
    )
    with clock.at(date(2026, 5, 4)):
        with pytest.raises(Refusal, match="has not ended"):
            recalled.draft_buy_back_report(actor=None, company=company, first=may.first, last=may.last)
        report = recalled.draft_buy_back_report(
            actor=None, company=company, first=april.first, last=april.last
        )
        assert findings(report) == []
        pass_and_issue(report)
    assert Disclosure.objects.get().due_on == date(2026, 5, 10)
    assert buy_backs.periods(company)[0][1].reported
    recalled.reverse_posting(
        actor=None, posting=Posting.objects.filter(kind="buy-back").first(), reason="Nhầm"
    )
    assert not buy_backs.periods(company)[0][1].reported


def test_what_if_gives_what_a_real_case_then_proposes(company):
    holding, day = hold(funded(company), shares=1000), date(2026, 12, 1)
    bonus(company, date(2026, 2, 2), 25)
    answers = {event: each for each in if_i_leave(holding, day, 40_100) for event in each.events}
    assert answers["resigned"].gain.owed == 34_100_000
    assert (answers["death"].outcome.to_heirs, answers["retirement"].outcome.kept) == (1250, 1000)
    later = {
        event for each in if_i_leave(holding, date(2026, 12, 2)) if each.applies for event in each.events
    }
    assert later == {"dismissal"}
    decision = decide(leave(holding, "left-by-agreement", day))
    assert answers["left-by-agreement"].outcome.to_holder == decision.to_holder == 4_800_000


def test_a_decision_names_the_article_and_addresses_a_woman_as_such(company, board):
    terms = replace(PRESETS["title-contribution"], articles={"leavers": "8.2"})
    regulation = signed(company, date(2024, 12, 2))
    holder = hire(company)
    holder.id_number, holder.birth_date = "001185000001", date(1985, 5, 1)
    holder.save()
    case = leave(hold(running_programme(company, terms=terms, regulation=regulation), holder))
    draft = decisions.draft_decision(actor=None, case=case, choice=proposal(case_facts(case)))
    assert draft.subject == "Về việc xử lý cổ phiếu ESOP của bà Trần Thị Mơ"
    assert draft.content.bases[-1].text.startswith(f"khoản 2 Điều 8 Quyết định số {regulation.number}")
    assert [each.code for each in open_findings(draft)] == ["vote"]
