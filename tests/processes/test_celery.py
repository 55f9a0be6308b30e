from tests.running import wait_for
from tests.support import example, pdf_text


def test_a_real_worker_renders_the_pdf_through_redis(installation):
    installation.start_redis()
    installation.serve_demo()
    _, made = installation.request("POST", "/api/v1/budgets/", {"document": example("ring-gage-half-inch")})
    status, job = installation.request("POST", f"/api/v1/budgets/{made['id']}/report/")
    assert (status, job["state"]) == (202, "queued")
    installation.start_worker()
    assert "7.56 µin" in pdf_text(installation.request("GET", installation.finished(job)["file"])[1])
    wait_for(lambda: "succeeded" in installation.log)
