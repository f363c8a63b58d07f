"""Work on many people at once. Each can run again: it fills only what is still empty."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from common.files import store_file
from common.jobs import job_handler, report_progress
from common.models import Job, StoredFile
from common.rules.dates import Month
from timesheets import papers
from timesheets.services import fill_from_schedule, leave, punches


def _month(job: Job) -> Month:
    return Month.fromisoformat(job.arguments["month"])


def _given(job: Job) -> dict[str, Any]:
    return {"actor": job.started_by, "company": job.company, "progress": partial(report_progress, job)}


@job_handler("timesheets.print")
def print_timesheet(job: Job) -> StoredFile:
    departments, progress = job.arguments["departments"], partial(report_progress, job)
    name, content = papers.timesheet_pdf(job.company, _month(job), departments, progress)
    return store_file(company=job.company, name=name, content=content)


@job_handler("timesheets.export")
def export_timesheet(job: Job) -> StoredFile:
    given = (job.arguments["departments"], job.arguments["scope"], partial(report_progress, job))
    name, content = papers.timesheet_workbook(job.company, _month(job), *given)
    return store_file(company=job.company, name=name, content=content)


@job_handler("timesheets.fill")
def fill(job: Job) -> str:
    department = (
        job.company.departments.get(pk=job.arguments["department"]) if job.arguments["department"] else None
    )
    through = date.fromisoformat(job.arguments["through"])
    fill_from_schedule(month=_month(job), department=department, through=through, **_given(job))
    return job.arguments["url"]


@job_handler("timesheets.read_punches")
def read_punches(job: Job) -> str:
    log = StoredFile.objects.get(pk=job.arguments["file"])
    punches.load_punch_log(
        month=_month(job),
        departments=job.arguments["departments"],
        filename=log.name,
        content=log.read(),
        **_given(job),
    )
    return job.arguments["url"]


@job_handler("timesheets.confirm_punches")
def confirm_punches(job: Job) -> str:
    chosen = {name: job.arguments[name] for name in ("departments", "with_overtime")}
    punches.confirm_punch_log(month=_month(job), **chosen, **_given(job))
    return job.arguments["url"]


@job_handler("timesheets.carry_over")
def carry_over(job: Job) -> str:
    most = job.arguments["most"] and Decimal(job.arguments["most"])
    leave.carry_leave_over(year=job.arguments["year"], most=most, **_given(job))
    return job.arguments["url"]
