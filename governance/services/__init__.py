"""Every write to documents, meetings and disclosures. The names here are what other apps use."""

from governance.services.disclosures import open_disclosure
from governance.services.drafts import discard_draft, draft_document, redraft_document
from governance.services.issue import issue_document, publish_document, register_document
from governance.services.printing import issuing, reporting_to
from governance.services.votes import record_board_vote, record_shareholder_vote

__all__ = [
    "discard_draft",
    "draft_document",
    "issue_document",
    "issuing",
    "open_disclosure",
    "publish_document",
    "record_board_vote",
    "record_shareholder_vote",
    "redraft_document",
    "register_document",
    "reporting_to",
]
