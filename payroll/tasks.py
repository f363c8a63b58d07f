"""Jobs. Each is one transaction or one new file, so it is safe to repeat after a crash."""

import gc
from collections.abc import Iterator
from datetime import date
from functools import partial

from common.files import store_file
from common.jobs import job_handler, report_progress
from common.models import Job, StoredFile
from common.rules.dates import Month
from common.rules.messages import N_, Message, Refusal
from payroll.computing.history import RunProblems
from payroll.models import PayRun
from payroll.papers.files import file_name, joined
from payroll.papers.payslips import payslips_pdf
from payroll.papers.sheet import PayrollSheet
from payroll.services import runs
from payroll.services.printing import PAYSLIPS_JOB
from payroll.workbooks.corrections import pending_workbook
from payroll.workbooks.runs import RUN_WORKBOOKS
from payroll.workbooks.tax import tax_workbook

SHEET_JOB, WORKBOOK_JOB, TAX_JOB = "payroll.sheet", "payroll.workbook", "payroll.tax"
PAYSLIPS_A_RENDER = 20
LISTED_PROBLEMS = 200


def _run_of(job: Job) -> PayRun:
    run = PayRun.objects.filter(pk=job.arguments["run"]).first()
    if run is None:
        raise Refusal(N_("This run has been discarded."))
    return run


@job_handler("payroll.prepare")
def prepare(job: Job) -> str:
    given = job.arguments
    try:
        run = runs.prepare_run(
            actor=job.started_by,
            company=job.company,
            month=Month.fromisoformat(given["month"]),
            kind=given["instalment"],
            pay_date=date.fromisoformat(given["pay_date"]) if given["pay_date"] else None,
            progress=partial(report_progress, job),
        )
    except RunProblems as problems:
        if (rest := len(problems.messages) - LISTED_PROBLEMS) > 0:
            problems.messages[LISTED_PROBLEMS:] = [Message(N_("And {count:number} more."), {"count": rest})]
        raise
    return run.get_absolute_url()


@job_handler("payroll.approve")
def approve(job: Job) -> str:
    run = _run_of(job)
    if not (run.is_approved and run.approved_by == job.started_by):
        runs.approve_run(
            actor=job.started_by,
            run=run,
            digest=job.arguments["digest"],
            progress=partial(report_progress, job),
        )
    return run.get_absolute_url()


@job_handler(PAYSLIPS_JOB)
def payslips(job: Job) -> StoredFile:
    run, start, stop = _run_of(job), job.arguments["start"], job.arguments["stop"]
    ids = list(run.payslips.order_by("code", "pk").values_list("pk", flat=True)[start:stop])

    def parts() -> Iterator[bytes]:
        for done in range(0, len(ids), PAYSLIPS_A_RENDER):
            report_progress(job, done, len(ids))
            chosen = run.payslips.filter(pk__in=ids[done : done + PAYSLIPS_A_RENDER])
            yield payslips_pdf(run, chosen.order_by("code", "pk"))
            gc.collect()  # A laid-out page is full of cycles, and would otherwise pile up.

    name = file_name(run, f"phieu-luong-{start + 1}-{stop}", "pdf")
    return store_file(company=run.company, name=name, content=joined(parts()))


@job_handler(SHEET_JOB)
def sheet(job: Job) -> StoredFile:
    run = _run_of(job)
    content = PayrollSheet(run).pdf(partial(report_progress, job))
    return store_file(company=run.company, name=file_name(run, "bang-luong", "pdf"), content=content)


@job_handler("payroll.corrections")
def corrections(job: Job) -> StoredFile:
    content = pending_workbook(job.company, partial(report_progress, job))
    return store_file(company=job.company, name=f"chenh-lech-luong-{job.company.code}.xlsx", content=content)


@job_handler(WORKBOOK_JOB)
def workbook(job: Job) -> StoredFile:
    run, stem = _run_of(job), job.arguments["stem"]
    return store_file(
        company=run.company, name=file_name(run, stem, "xlsx"), content=RUN_WORKBOOKS[stem](run)
    )


@job_handler(TAX_JOB)
def tax(job: Job) -> StoredFile:
    name, content = tax_workbook(job.company, job.arguments["year"])
    return store_file(company=job.company, name=name, content=content)
