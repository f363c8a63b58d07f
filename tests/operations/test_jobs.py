from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone
from django.utils.translation import gettext

from common import clock, jobs
from common.models import Job
from common.rules.dates import Month
from common.rules.messages import Refusal
from operations import chores, worker
from operations.models import Verification
from people.models import Company


@pytest.fixture
def job_of(company, monkeypatch):
    def make(handler, **fields):
        monkeypatch.setitem(jobs.HANDLERS, "test", handler)
        return Job.objects.create(company=company, kind="test", title="Việc", language="en", **fields)

    return make


def ran(job):
    jobs.run_job.call(job.pk)
    job.refresh_from_db()
    return job


def test_a_finished_job_keeps_its_result_and_progress(job_of):
    def handler(job):
        job.report(3, 3)
        return "/people/"

    job = ran(job_of(handler))
    assert (job.status, job.result_url, job.done, job.total) == ("done", "/people/", 3, 3)
    with pytest.raises(Refusal):
        jobs.retry_job(job=job)


def test_a_job_queued_twice_runs_once(job_of):
    calls = []
    ran(ran(job_of(lambda job: calls.append(job) or "/")))
    assert len(calls) == 1


def test_a_crash_shows_no_detail_and_can_be_retried(job_of, monkeypatch):
    job = ran(job_of(lambda job: {}["15000000"]))
    assert (job.status, job.error) == ("failed", "An unexpected error stopped this work.")
    monkeypatch.setitem(jobs.HANDLERS, "test", lambda job: "/")
    jobs.retry_job(job=job)
    job.refresh_from_db()
    assert (job.status, job.error) == ("done", "")


@pytest.mark.parametrize("status", ["running", "waiting"])
def test_a_job_that_no_worker_holds_is_taken_up(job_of, status):
    job = job_of(lambda job: "/", status=status, heartbeat=timezone.now() - timedelta(seconds=6))
    worker.recover_jobs()
    job.refresh_from_db()
    assert job.status == "done"


def test_each_chore_runs_once_a_day_from_its_hour_whatever_the_others_do(company, monkeypatch):
    days = []
    table = {"broken": (0, lambda: 1 / 0), "digest": (7, lambda: days.append(clock.today()))}
    monkeypatch.setattr(chores, "CHORES", table)
    for day, hour in [(1, 6), (2, 7), (2, 8), (3, 23)]:
        with clock.at(datetime(2026, 4, day, hour, tzinfo=timezone.get_default_timezone())):
            chores.do_chores()
    assert days == [date(2026, 4, 2), date(2026, 4, 3)]


def test_the_daily_chores_verify_the_records(company, caplog):
    with clock.at(date(2026, 4, 2)):
        chores.do_chores()
    assert Verification.objects.get().fault_count == 0
    assert caplog.records == []


def started(company, monkeypatch, handler, **arguments):
    monkeypatch.setitem(jobs.HANDLERS, "test", handler)
    return ran(jobs.start_job(actor=None, company=company, kind="test", title="Việc", **arguments))


def test_a_handler_gets_the_arguments_that_it_names_as_the_types_that_it_declares(company, monkeypatch):
    received = []

    def handler(job, *, of: Company, month: Month, day: date | None, most: Decimal | None, ids: list[int]):
        received.append((of, month, day, most, ids))
        return "/"

    given = {"of": company, "month": Month(2026, 4), "day": None, "most": Decimal("2.5"), "ids": [1, 2]}
    started(company, monkeypatch, handler, **given, unused="x")
    assert received == [tuple(given.values())]


def test_a_job_whose_record_has_gone_says_so(company, monkeypatch):
    def handler(job, *, of: Company):
        return "/"

    job = started(company, monkeypatch, handler, of=company.pk + 1)
    assert (job.status, job.error) == ("failed", gettext("This has been discarded in the meantime."))
