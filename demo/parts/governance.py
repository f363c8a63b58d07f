"""The group's charters, pay regulations, board meetings and filings."""

from common import clock
from common.access import Role
from demo.group import Group
from demo.story import Scene
from governance import selectors, services
from governance.models import Body, Document

VOTING_SHARES = 100_000_000


def scenes() -> list[Scene]:
    return []


def pass_and_issue(group: Group, document: Document) -> Document:
    """The secretary records a vote if one is needed and none has passed, and issues the draft today."""
    secretary, day = group.users[Role.SECRETARY], clock.today()
    if document.needs_vote and not selectors.vote_passed(document):
        if document.body == Body.SHAREHOLDERS:
            services.record_shareholder_vote(
                actor=secretary,
                document=document,
                day=day,
                voting_shares=VOTING_SHARES,
                shares_present=86_420_000,
                votes_for=85_100_000,
                against=920_000,
                abstained=400_000,
            )
        else:
            ballots = {each.person_id: "for" for each in selectors.board_members(document.company, day)}
            services.record_board_vote(actor=secretary, document=document, day=day, ballots=ballots)
    return services.issue_document(
        actor=secretary, document=document, accept_warnings="Đã đối chiếu hồ sơ gốc"
    )
