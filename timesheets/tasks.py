from functools import partial

from common.files import store_file
from common.jobs import job_handler, report_progress
from common.models import Job, StoredFile
from common.rules.dates import Month
from timesheets.printing import timesheet_pdf


@job_handler("timesheets.print")
def print_timesheet(job: Job) -> StoredFile:
    month, departments = Month.fromisoformat(job.arguments["month"]), job.arguments["departments"]
    name, content = timesheet_pdf(job.company, month, departments, partial(report_progress, job))
    return store_file(company=job.company, name=name, content=content)
