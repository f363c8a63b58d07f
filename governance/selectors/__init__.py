from governance.selectors.checks import findings, open_findings
from governance.selectors.documents import basis, citation, issued_documents, revision_on, standard_bases
from governance.selectors.meetings import board_members, deciding_motions, vote_passed

__all__ = [
    "basis",
    "board_members",
    "citation",
    "deciding_motions",
    "findings",
    "issued_documents",
    "open_findings",
    "revision_on",
    "standard_bases",
    "vote_passed",
]
