"""The checks before issue that need the register, the votes or the people records."""

from collections.abc import Iterator

from common.rules.messages import N_, Message
from governance import hooks
from governance.models import Document
from governance.rules.findings import Finding
from governance.rules.voting import Outcome
from governance.selectors.meetings import deciding_motions


def findings(document: Document) -> list[Finding]:
    """Errors first."""
    found = [*_vote(document)]
    found += [finding for check in hooks.checks for finding in check(document)]
    return sorted(found, key=lambda finding: not finding.error)


def open_findings(document: Document) -> list[Finding]:
    """What stops the issue: errors, and warnings that nobody has accepted."""
    return [each for each in findings(document) if each.error or each.key not in document.accepted]


def _vote(document: Document) -> Iterator[Finding]:
    if not document.needs_vote or document.status == Document.Status.COPY:
        return
    motions = deciding_motions(document)
    outcomes = {motion.outcome for motion in motions}
    if not motions:
        yield Finding("vote", Message(N_("No vote on this draft is recorded. Record the vote first.")))
    elif Outcome.NO_QUORUM in outcomes:
        yield Finding("vote", Message(N_("The vote had no quorum. Call the meeting again.")))
    elif Outcome.FAILED in outcomes:
        yield Finding("vote", Message(N_("The vote did not pass, so this cannot be issued.")))
