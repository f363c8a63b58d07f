"""Steps that read a whole year run as jobs in a large company, and so do the PDFs that list everyone."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.apps import apps
from django.db.models import Model

from common import jobs
from common.files import store_file
from common.models import Actor, Job, StoredFile
from common.rules.messages import N_, Refusal
from payyear.models import Distribution, Settlement
from payyear.papers import statements
from payyear.services import pools, proposals, settlements, years
from people.models import Company

# Up to this many people, a step takes under two seconds and is done at once.
MOST_PEOPLE_AT_ONCE = 1000
STEPS: dict[str, Callable[..., Any]] = {
    each.__name__: each
    for each in (
        *(
            proposals.save_result,
            proposals.set_approved_pay,
            proposals.submit_proposal,
            proposals.approve_proposal,
        ),
        *(settlements.prepare_settlement, settlements.approve_settlement, years.close_year),
        *(pools.prepare_pool, pools.adjust_share, pools.submit_pool, pools.approve_pool),
    )
}


def perform(
    step: Callable[..., Any], actor: Actor, company: Company, title: str, then: str, /, **arguments: Any
) -> str | Job:
    """Gives the address of the record that the step made, or else `then`; or the job that will."""
    if step.__name__ not in STEPS or company.persons.count() <= MOST_PEOPLE_AT_ONCE:
        return _address(step(actor=actor, **arguments), then)
    packed = {name: _pack(value) for name, value in arguments.items()}
    return jobs.start_job(
        actor=actor,
        company=company,
        kind="payyear.step",
        title=title,
        step=step.__name__,
        then=then,
        values=packed,
    )


def _address(outcome: Any, then: str) -> str:
    return outcome.get_absolute_url() if hasattr(outcome, "get_absolute_url") else then


def _pack(value: Any) -> list[Any]:
    if isinstance(value, Model):
        return [value._meta.label, value.pk]
    return [type(value).__name__, str(value)] if isinstance(value, date | Decimal) else ["", value]


def _unpack(kind: str, value: Any) -> Any:
    if "." not in kind:
        return date.fromisoformat(value) if kind == "date" else Decimal(value) if kind else value
    record = apps.get_model(kind)._default_manager.filter(pk=value).first()
    if record is None:
        raise Refusal(N_("This has been discarded in the meantime."))
    return record


@jobs.job_handler("payyear.step")
def run_step(job: Job) -> str:
    """Safe to repeat: each step is one transaction, and either recomputes a draft or refuses a second time."""
    values = {name: _unpack(*packed) for name, packed in job.arguments["values"].items()}
    return _address(STEPS[job.arguments["step"]](actor=job.started_by, **values), job.arguments["then"])


@jobs.job_handler("payyear.list")
def print_list(job: Job) -> StoredFile:
    record: Settlement | Distribution = _unpack(*job.arguments["record"])
    content = statements.list_pdf(record, partial(jobs.report_progress, job))
    return store_file(company=record.company, name=f"{record}.pdf", content=content)


def start_printing(actor: Actor, record: Settlement | Distribution) -> Job:
    return jobs.start_job(
        actor=actor, company=record.company, kind="payyear.list", title=str(record), record=_pack(record)
    )
