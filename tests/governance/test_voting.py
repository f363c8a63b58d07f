from datetime import date, timedelta
from fractions import Fraction

import pytest

from common.rules.messages import Refusal
from governance import selectors, services
from governance.models import Meeting, Motion, VotingRules
from governance.rules.voting import BoardRules, Choice, board_vote, shareholder_vote
from governance.services import meetings
from governance.services.minutes import draft_minutes
from governance.services.votes import count_board_vote
from people.models import Office
from tests.factories import appoint, make_person
from tests.governance.factories import all_for, make_draft, pass_vote

LETTERS = {"F": Choice.FOR, "A": Choice.AGAINST, "0": Choice.ABSTAIN, "S": Choice.ASIDE, "-": Choice.ABSENT}


def outcome(letters, second_call=False, **rules):
    """The chair is the first letter."""
    choices = {number: LETTERS[letter] for number, letter in enumerate(letters, 1)}
    return board_vote(choices, chair=1, second_call=second_call, rules=BoardRules(**rules)).outcome


@pytest.mark.parametrize(
    ("letters", "second_call", "expected"),
    [
        ("FFFF-", False, "passed"),
        ("FFF--", False, "no-quorum"),
        ("FFF-", False, "passed"),
        ("FFF--", True, "passed"),
        ("FF--", True, "no-quorum"),
    ],
)
def test_quorum(letters, second_call, expected):
    assert outcome(letters, second_call) == expected


@pytest.mark.parametrize(
    ("letters", "expected"),
    [
        ("AFFFA", "passed"),
        ("FF00A", "failed"),
        ("FFAA", "passed"),
        ("AFFA", "failed"),
        ("FFA0", "failed"),
        ("-FFAA", "failed"),
    ],
)
def test_majority_and_the_chairs_side_in_a_tie(letters, expected):
    assert outcome(letters) == expected


def test_the_charter_may_ask_for_more():
    assert outcome("FFFAA", charter_majority=Fraction(65, 100)) == "failed"
    assert outcome("FFFFA", charter_majority=Fraction(80, 100)) == "passed"


def test_an_interested_member_is_present_but_out_of_the_vote():
    assert outcome("SSFFA") == "passed"
    assert outcome("SFFAA") == "failed"
    assert outcome("SSSSS") == "failed"
    assert outcome("SSFFA", interested_count_in_denominator=True) == "failed"
    assert outcome("SSFFF", interested_count_for_quorum=False) == "no-quorum"


@pytest.mark.parametrize(
    ("present", "votes_for", "options", "expected"),
    [
        (500, 500, {}, "no-quorum"),
        (501, 251, {}, "passed"),
        (600, 300, {}, "failed"),
        (330, 330, {"call": 2}, "passed"),
        (329, 329, {"call": 2}, "no-quorum"),
        (10, 10, {"call": 3}, "passed"),
        (800, 520, {"special": True}, "passed"),
        (800, 519, {"special": True}, "failed"),
        (600, 500, {"written": True}, "failed"),
        (600, 501, {"written": True}, "passed"),
    ],
)
def test_shareholders(present, votes_for, options, expected):
    cast = {"votes_for": votes_for, "against": present - votes_for, "abstained": 0}
    assert shareholder_vote(voting_shares=1000, present=present, **cast, **options).outcome == expected


@pytest.mark.parametrize(
    ("ballots", "fault"), [(None, "No vote"), (["for"] * 3, "no quorum"), (["against"] * 5, "did not pass")]
)
def test_a_resolution_is_not_issued_without_a_passed_vote(company, board, today, ballots, fault):
    draft = make_draft(company)
    if ballots:
        cast = dict(zip((each.pk for each in board), ballots, strict=False))
        services.record_board_vote(actor=None, document=draft, day=today, ballots=cast)
    with pytest.raises(Refusal, match=fault):
        services.issue_document(actor=None, document=draft, accept_warnings="Vẫn ban hành")


def test_a_board_that_is_all_on_the_list_votes_in_parts(company, board, today):
    draft = make_draft(company)
    vote = {
        "document": draft,
        "day": today,
        "ballots": all_for(company),
        "interested": [each.pk for each in board],
    }
    assert not services.record_board_vote(actor=None, **vote).passed
    assert services.record_board_vote(actor=None, **vote, in_parts=True).passed
    assert [each.denominator for each in selectors.deciding_motions(draft)] == [5, 4, 4, 4, 4, 4]
    assert selectors.vote_passed(draft)


def test_the_companys_own_rules_decide(company, board, today):
    VotingRules.objects.create(company=company, majority_percent=100)
    ballots = all_for(company) | {board[4].pk: "abstain"}
    assert not services.record_board_vote(
        actor=None, document=make_draft(company), day=today, ballots=ballots
    ).passed


def test_a_supervisor_has_no_vote(company, board, today):
    supervisor = appoint(make_person(company), Office.SUPERVISOR).person
    with pytest.raises(Refusal, match="Only board members"):
        services.record_board_vote(
            actor=None, document=make_draft(company), day=today, ballots={supervisor.pk: "for"}
        )
    assert not Meeting.objects.exists()


def test_a_second_call_is_within_seven_days(company, board, today):
    vote = {"document": make_draft(company), "day": today, "ballots": {each.pk: "for" for each in board[:3]}}
    with pytest.raises(Refusal, match="within 7 days"):
        services.record_board_vote(actor=None, **vote, first_called_for=today - timedelta(8))
    assert services.record_board_vote(actor=None, **vote, first_called_for=today - timedelta(7)).passed


def test_shareholders_cannot_cast_more_than_they_hold(company, board, today):
    draft = make_draft(company, body="shareholders")
    with pytest.raises(Refusal, match="no more than the 600"):
        services.record_shareholder_vote(
            actor=None, document=draft, day=today, voting_shares=1000, shares_present=600, votes_for=601
        )


def test_a_written_consultation_gives_a_ballot_count(company, board, today):
    ballots = all_for(company) | {board[1].pk: "against"}
    meeting = services.record_board_vote(
        actor=None,
        document=make_draft(company),
        day=today,
        ballots=ballots,
        interested=[board[2].pk],
        written=True,
    )
    count = draft_minutes(actor=None, meeting=meeting)
    assert count.kind == "ballot-count"
    assert "- Không tán thành: 1, gồm Lê Thị Sen." in count.content.body
    assert "- Không biểu quyết vì có lợi ích liên quan: 1, gồm Đỗ Hữu Tùng." in count.content.body
    assert "Tỷ lệ tán thành: 3 trên 4 phiếu, bằng 75%. Nội dung được thông qua." in count.content.body


def test_minutes_follow_the_record_and_then_freeze_it(company, board, no_pdf):
    meeting = pass_vote(make_draft(company))
    minutes, motion = draft_minutes(actor=None, meeting=meeting), meeting.motions.get()
    motion.remarks = "Đề nghị làm ngay."
    meetings.save_motion(actor=None, motion=motion)
    with pytest.raises(Refusal, match="Draft the minutes again"):
        services.issue_document(actor=None, document=minutes)
    services.issue_document(actor=None, document=draft_minutes(actor=None, meeting=meeting))
    with pytest.raises(Refusal, match="minutes are issued"):
        meetings.save_motion(actor=None, motion=motion)


def test_the_vote_behind_an_issued_document_stays(company, board, no_pdf):
    draft = make_draft(company)
    meeting = pass_vote(draft)
    services.issue_document(actor=None, document=draft)
    assert draft.content.bases[-1].text == "Biên bản họp Hội đồng quản trị ngày 03/04/2026"
    with pytest.raises(Refusal, match="issued on this vote"):
        meetings.delete_meeting(actor=None, meeting=meeting)
    meeting.day = date(2026, 4, 1)
    with pytest.raises(Refusal, match="Votes have been counted"):
        meetings.save_meeting(actor=None, meeting=meeting)


def test_the_casting_vote_is_the_board_chairs_whoever_presides(company, board, today):
    meeting = meetings.save_meeting(actor=None, meeting=Meeting(company=company, day=today, chair=board[1]))
    ballots = dict(zip((each.pk for each in board), ["against", "for", "for", "against"], strict=False))
    meetings.record_attendance(actor=None, meeting=meeting, manners=dict.fromkeys(ballots, "in-person"))
    motion = meetings.save_motion(actor=None, motion=Motion(meeting=meeting, title="Mua xe"))
    count_board_vote(actor=None, motion=motion, ballots=ballots)
    assert motion.outcome == "failed"


def test_the_boards_vote_does_not_pass_a_shareholders_resolution(company, board):
    draft = make_draft(company)
    pass_vote(draft)
    services.redraft_document(actor=None, document=draft, content=draft.content, body="shareholders")
    assert not selectors.vote_passed(draft)
