"""The Celery application. Start a worker with `celery -A labapp worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labapp.settings")

app = Celery("gaugebook", broker=os.environ.get("REDIS_URL") or "memory://")
app.conf.update(
    # The job's row holds its state and its file, and the sweep re-sends it, so the broker may fail fast.
    task_ignore_result=True,
    task_publish_retry=False,
    broker_connection_timeout=1,
    broker_transport_options={"max_retries": 0, "socket_timeout": 1, "socket_connect_timeout": 1},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_prefetch_multiplier=1,
)


@app.task(name="gaugebook.run_job")
def run_job(job_id: str) -> None:
    from .jobs.running import run  # needs Django, which the worker sets up after importing this module

    run(job_id)
