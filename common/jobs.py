"""Background work with progress. A handler may run again after a crash, so it must be safe to repeat."""

import logging
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.utils import timezone, translation
from django.utils.translation import gettext
from django_tasks import task

from common.models import Actor, Job, StoredFile
from common.rules.messages import N_, Refusal
from common.transactions import service
from common.wording import say

if TYPE_CHECKING:
    from people.models import Company

logger = logging.getLogger(__name__)
# Takes the job, and gives a file to download or the address of the page to go on to.
JobHandler = Callable[[Job], StoredFile | str]
HANDLERS: dict[str, JobHandler] = {}


def job_handler(kind: str) -> Callable[[JobHandler], JobHandler]:
    return lambda handler: HANDLERS.setdefault(kind, handler)


@service
def start_job(*, actor: Actor, company: "Company", kind: str, title: str, **arguments: Any) -> Job:
    job = Job.objects.create(
        company=company,
        started_by=actor,
        kind=kind,
        title=title,
        arguments=arguments,
        language=translation.get_language(),
    )
    run_job.enqueue(job.pk)
    return job


@service
def retry_job(*, job: Job) -> None:
    job.refresh_from_db()
    if not job.can_retry:
        raise Refusal(N_("This work has not stopped, so it cannot be started again."))
    _update(job, status=Job.Status.WAITING, error="", done=0)
    run_job.enqueue(job.pk)


def report_progress(job: Job, done: int, total: int) -> None:
    _update(job, done=done, total=total)


@task()
def run_job(job_id: int) -> None:
    waiting = Job.objects.filter(pk=job_id, status=Job.Status.WAITING)
    if not waiting.update(status=Job.Status.RUNNING, heartbeat=timezone.now()):
        return
    job = Job.objects.get(pk=job_id)
    with translation.override(job.language):
        try:
            result = HANDLERS[job.kind](job)
        except Refusal as refusal:
            _update(job, status=Job.Status.FAILED, error=say(refusal))
        except Exception:
            logger.exception("Job %s (%s) failed", job.pk, job.kind)
            _update(job, status=Job.Status.FAILED, error=gettext("An unexpected error stopped this work."))
        else:
            outcome = {"result_url" if isinstance(result, str) else "result_file": result}
            _update(job, status=Job.Status.DONE, **outcome)


def _update(job: Job, **fields: Any) -> None:
    Job.objects.filter(pk=job.pk).update(heartbeat=timezone.now(), **fields)
