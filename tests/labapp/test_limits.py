from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.utils import timezone

from labapp.jobs import queue
from labapp.models import Job
from labapp.services.uploads import pdf_attachment


def test_too_many_requests_wait_for_the_next_minute(api, api_as, viewer, settings, clock):
    settings.REQUESTS_A_MINUTE = 2
    replies = [api.get("/api/v1/lab/") for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert (replies[2].json()["code"], replies[2]["Retry-After"]) == ("throttled", "60")
    assert api_as(viewer).get("/api/v1/lab/").status_code == 200
    clock.seconds += 60
    assert api.get("/api/v1/lab/").status_code == 200


def test_one_address_cannot_try_many_usernames(client, viewer, settings, clock):
    settings.FAILED_LOGINS_A_MINUTE = 2
    replies = [client.post("/login/", {"username": name, "password": "x"}) for name in "abc"]
    assert [reply.status_code for reply in replies] == [200, 200, 429]


def test_a_user_cannot_fill_the_queue(api, settings):
    settings.WAITING_JOBS = 1
    assert [api.post("/api/v1/scope/report/").status_code for _ in range(2)] == [202, 429]


def test_an_idle_session_ends_and_a_busy_one_goes_on(pages, clock):
    pages.get("/")
    Session.objects.update(expire_date=timezone.now() + timedelta(minutes=1))
    clock.seconds += 60
    pages.get("/")
    assert Session.objects.get().expire_date > timezone.now() + timedelta(minutes=59)
    Session.objects.update(expire_date=timezone.now())
    assert pages.get("/").status_code == 302


@pytest.mark.parametrize("path", ["/api/v1/evaluate/", "/budgets/import/", "/login/"])
def test_an_oversized_body_is_refused_unread(client, db, path):
    assert client.post(path, b"x", "text/csv", CONTENT_LENGTH="11000000").status_code == 413


def test_pages_allow_no_inline_script_and_no_other_origin(pages):
    policy = pages.get("/")["Content-Security-Policy"]
    assert ("default-src 'self'" in policy, "unsafe" in policy) == (True, False)


def test_old_jobs_are_forgotten_but_not_a_certificates_that_failed(viewer):
    for kind, state in [("scope-report", "done"), ("certificate", "failed"), ("scope-report", "queued")]:
        Job.objects.create(
            kind=kind, state=state, payload={}, created_by=viewer, created_at=timezone.now() - timedelta(31)
        )
    queue.forget_old()
    assert sorted(Job.objects.values_list("state", flat=True)) == ["failed", "queued"]


def test_json_past_its_limit_is_refused_on_any_route(api):
    reply = api.post("/api/v1/customers/", {"name": "x" * 4_000_000})
    assert (reply.status_code, "larger than 4 MB" in reply.json()["detail"]) == (400, True)


@pytest.mark.parametrize("path", ["/login/", "/api/v1/lab/"])
def test_an_unknown_host_name_is_told_the_setting(client, db, path):
    reply = client.get(path, headers={"Host": "lab.example"})
    assert (reply.status_code, "GAUGEBOOK_HOSTS" in reply.text) == (400, True)


def test_the_api_answers_in_json_when_the_database_is_down(api):
    def fail(*_):
        raise OperationalError("connection refused")

    with connection.execute_wrapper(fail):
        reply = api.get("/api/v1/lab/")
    assert (reply.status_code, reply.json()["code"]) == (503, "unavailable")


@pytest.mark.parametrize(("name", "kept"), [("Scan.PDF", "Scan.pdf"), ("x" * 250, "x" * 190 + ".pdf")])
def test_an_attachments_name_fits_its_column(name, kept):
    assert pdf_attachment(name, b"%PDF-1.7 %%EOF").filename == kept
