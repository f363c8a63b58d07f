"""Writes that reach every holding of a large ledger. Each is one transaction, and refuses to be done twice."""

from datetime import date
from functools import partial

from django.urls import reverse

from common.jobs import job_handler, report_progress
from common.models import Job
from esop.models import Programme
from governance.selectors import issued_documents
from holdings.models import Distribution, Posting
from holdings.services import distributions, recalled, releases


@job_handler("holdings.distribute")
def distribute(job: Job) -> str:
    given = job.arguments["given"]
    given = given | {
        "record_on": date.fromisoformat(given["record_on"]),
        "document": issued_documents(job.company).filter(pk=job.arguments["document"]).first(),
    }
    return distributions.record_distribution(
        actor=job.started_by, company=job.company, progress=partial(report_progress, job), **given
    ).get_absolute_url()


@job_handler("holdings.reverse_distribution")
def reverse_distribution(job: Job) -> str:
    distribution, reason = Distribution.objects.get(pk=job.arguments["distribution"]), job.arguments["reason"]
    distributions.reverse_distribution(
        actor=job.started_by, distribution=distribution, reason=reason, progress=partial(report_progress, job)
    )
    return distribution.get_absolute_url()


@job_handler("holdings.release")
def release(job: Job) -> str:
    programme, lock = Programme.objects.get(pk=job.arguments["programme"]), job.arguments["lock"]
    day = date.fromisoformat(job.arguments["day"])
    releases.record_release(actor=job.started_by, programme=programme, lock=lock, day=day)
    return reverse("holdings:tranche", args=[programme.pk], query={"months": lock})


@job_handler("holdings.reverse_posting")
def reverse_posting(job: Job) -> str:
    posting = Posting.objects.get(pk=job.arguments["posting"])
    recalled.reverse_posting(actor=job.started_by, posting=posting, reason=job.arguments["reason"])
    return posting.get_absolute_url()
