"""The legal steps of an issue and their limits (Decree 155/2020 Art. 64–69, as amended by 245/2025)."""

from collections.abc import Callable, Mapping
from datetime import date, timedelta
from enum import StrEnum

ISSUE_DAYS = 45
REPORT_DAYS = 15
AddWorkingDays = Callable[[date, int], date]


class LegalStep(StrEnum):
    SHAREHOLDERS = "shareholders-approved"
    FOREIGN_LIMIT = "foreign-limit-resolved"
    FILED = "file-sent"
    ANSWERED = "ssc-answered"
    NOTICE = "notice-published"
    ENDED = "issue-ended"
    REPORTED = "result-reported"
    ACKNOWLEDGED = "ssc-acknowledged"
    RELEASED = "money-released"
    LISTING_FILED = "listing-filed"
    DEPOSITORY = "depository-updated"
    CHARTER = "charter-updated"
    LISTED = "shares-listed"


FILINGS = (LegalStep.LISTING_FILED, LegalStep.DEPOSITORY, LegalStep.CHARTER)
# The step that must be done before each.
FOLLOWS = {
    LegalStep.FILED: LegalStep.SHAREHOLDERS,
    LegalStep.ANSWERED: LegalStep.FILED,
    LegalStep.NOTICE: LegalStep.ANSWERED,
    LegalStep.REPORTED: LegalStep.ENDED,
    LegalStep.ACKNOWLEDGED: LegalStep.REPORTED,
    LegalStep.RELEASED: LegalStep.ACKNOWLEDGED,
    **dict.fromkeys((*FILINGS, LegalStep.LISTED), LegalStep.ENDED),
}


def due_date(
    step: LegalStep,
    done: Mapping[str, date],
    *,
    ends_on: date | None,
    filing_days: int,
    add_working_days: AddWorkingDays,
) -> date | None:
    """None while the step that starts its clock is not done, or where the law sets no limit."""
    start = done.get(LegalStep.ANSWERED if step == LegalStep.ENDED else FOLLOWS.get(step, ""))
    if start is None:
        return None
    match step:
        case LegalStep.ANSWERED:
            return add_working_days(start, 7)
        case LegalStep.NOTICE:
            after_answer = add_working_days(start, 7)
            return min(after_answer, add_working_days(ends_on, -7)) if ends_on else after_answer
        case LegalStep.ENDED:
            return start + timedelta(days=ISSUE_DAYS)
        case LegalStep.REPORTED:
            return start + timedelta(days=REPORT_DAYS)
        case LegalStep.ACKNOWLEDGED:
            return add_working_days(start, 3)
    return start + timedelta(days=filing_days) if step in FILINGS else None
