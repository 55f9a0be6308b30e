from datetime import timedelta

import pytest
from django.utils import timezone

from labapp.jobs import queue, running
from labapp.jobs.runner import run_due
from labapp.models import Job
from tests.support import at_once

calls = []


def handler(job):
    calls.append(job.pk)
    if failure := job.payload.get("raise"):
        raise {"refusal": running.JobError, "bug": KeyError}[failure]("the reason")
    return running.Output("out.pdf", b"content")


@pytest.fixture
def enqueue(settings, metrologist, monkeypatch):
    settings.JOB_HANDLERS = {"test": f"{__name__}.handler"}
    monkeypatch.setattr(running, "RETRY_AFTER", timedelta(0))
    calls.clear()
    return lambda **payload: queue.enqueue(metrologist, "test", "", payload)


def outcome(job):
    job = Job.objects.get(pk=job.pk)
    return job.state, len(calls), job.error


def test_a_job_delivered_many_times_runs_once(racing, enqueue):
    job = enqueue()
    at_once(*[lambda: running.run(job.pk)] * 4)
    running.run(job.pk)
    assert outcome(job) == ("done", 1, "")


def test_a_refusal_ends_the_job_at_once(enqueue):
    job = enqueue(**{"raise": "refusal"})
    run_due()
    assert outcome(job) == ("failed", 1, "the reason")


def test_a_job_that_always_fails_stops_and_shows_why(enqueue, pages):
    job = enqueue(**{"raise": "bug"})
    run_due()
    assert outcome(job)[:2] == ("failed", 3)
    assert "the reason" in pages.get(f"/jobs/{job.pk}/").text


def test_a_running_job_is_taken_over_only_after_its_lease(enqueue):
    job = enqueue()
    Job.objects.update(state="running", attempts=1, due_at=timezone.now() + running.LEASE)
    run_due()
    assert outcome(job) == ("running", 0, "")
    Job.objects.update(due_at=timezone.now())
    run_due()
    assert outcome(job) == ("done", 1, "")


def test_health_gives_the_age_of_the_oldest_waiting_job(enqueue, client):
    assert client.get("/healthz").json() == {"status": "ok", "database": "ok", "oldest_job_seconds": None}
    enqueue()
    Job.objects.update(created_at=timezone.now() - timedelta(hours=1))
    assert client.get("/healthz").json()["oldest_job_seconds"] >= 3600
