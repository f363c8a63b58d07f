"""Printing a run's payslips. They go in parts, each a job of its own, so that several workers share them."""

from django.db.models import QuerySet
from django.utils.translation import gettext

from common.access import Role
from common.jobs import start_job
from common.models import Actor, Job
from common.rules.messages import N_, Refusal
from common.transactions import service
from common.wording import phrase
from payroll.models import PayRun
from people.access import require_role

PRINTERS = (Role.HR_CLERK, Role.ACCOUNTANT, Role.PAY_APPROVER)
PAYSLIPS_A_JOB = 100
PAYSLIPS_JOB = "payroll.payslips"


def print_jobs(actor: Actor, run: PayRun) -> QuerySet[Job]:
    mine = Job.objects.filter(company=run.company_id, started_by=actor, arguments__run=run.pk)
    return mine.filter(kind=PAYSLIPS_JOB).select_related("result_file").order_by("pk")


@service
def print_payslips(*, actor: Actor, run: PayRun) -> list[Job]:
    """An approved run never changes, so asking again gives the jobs already started."""
    require_role(actor, run.company, *PRINTERS)
    if not run.is_approved:
        raise Refusal(N_("Payslips are printed once the run is approved."))
    if started := list(print_jobs(actor, run)):
        return started
    jobs = []
    for start in range(0, run.people, PAYSLIPS_A_JOB):
        stop = min(start + PAYSLIPS_A_JOB, run.people)
        title = phrase(
            gettext("{run}: payslips {first:number} to {last:number}"), run=run, first=start + 1, last=stop
        )
        jobs.append(
            start_job(
                actor=actor,
                company=run.company,
                kind=PAYSLIPS_JOB,
                title=title,
                run=run,
                start=start,
                stop=stop,
            )
        )
    return jobs
