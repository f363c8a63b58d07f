from datetime import date

from common.jobs import job_handler
from common.models import Job
from governance.models import Document
from governance.services import issue_document

ISSUE = "governance.issue"
# A table row takes about 10 ms to lay out, so a longer list is issued in the background.
MOST_ROWS_AT_ONCE = 200


@job_handler(ISSUE)
def issue(job: Job) -> str:
    """Repeating it after a crash finds the document either untouched or wholly issued."""
    document = Document.objects.get(pk=job.arguments["document"])
    if not document.is_issued:
        day, reason = date.fromisoformat(job.arguments["day"]), job.arguments["accept_warnings"]
        issue_document(actor=job.started_by, document=document, day=day, accept_warnings=reason)
    return document.get_absolute_url()
