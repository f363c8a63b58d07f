"""Steps that read a whole year run as jobs in a large company, and so do the PDFs that list everyone."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.db.models import Model

from common import job_arguments, jobs
from common.files import store_file
from common.models import Actor, Job, StoredFile
from payyear.models import Distribution, Settlement
from payyear.papers import statements
from payyear.services import pools, proposals, settlements, years
from people.models import Company

# Up to this many people, a step takes under two seconds and is done at once.
MOST_PEOPLE_AT_ONCE = 1000
PACKED = {"date": date, "Decimal": Decimal}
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
    """With its type, since one step serves several kinds of record."""
    if isinstance(value, Model):
        return [value._meta.label, value.pk]
    return [type(value).__name__, str(value)] if isinstance(value, date | Decimal) else ["", value]


def _unpack(kind: str, value: Any) -> Any:
    return job_arguments.read(apps.get_model(kind) if "." in kind else PACKED.get(kind), value)


@jobs.job_handler("payyear.step")
def run_step(job: Job, *, step: str, values: dict[str, list[Any]], then: str) -> str:
    """Safe to repeat: each step is one transaction, and either recomputes a draft or refuses a second time."""
    arguments = {name: _unpack(*packed) for name, packed in values.items()}
    return _address(STEPS[step](actor=job.started_by, **arguments), then)


@jobs.job_handler("payyear.list")
def print_list(job: Job, *, record: list[Any]) -> StoredFile:
    listed: Settlement | Distribution = _unpack(*record)
    return store_file(
        company=listed.company, name=f"{listed}.pdf", content=statements.list_pdf(listed, job.report)
    )


def start_printing(actor: Actor, record: Settlement | Distribution) -> Job:
    return jobs.start_job(
        actor=actor, company=record.company, kind="payyear.list", title=str(record), record=_pack(record)
    )
