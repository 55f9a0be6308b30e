"""The loop beside the web server. It runs jobs itself or, with Redis, only sweeps."""

import logging
import time
from typing import NoReturn

from django.conf import settings
from django.db import close_old_connections

from . import queue
from .running import run

logger = logging.getLogger(__name__)


def run_due() -> None:
    while job_id := queue.due().values_list("pk", flat=True).first():
        run(job_id)


def loop() -> NoReturn:
    work, pause = (queue.sweep, 2.0) if settings.REDIS_URL else (run_due, 0.25)
    while True:
        try:
            close_old_connections()
            work()
        except Exception:  # the database may be back by the next round
            logger.exception("The job runner could not finish its round.")
            time.sleep(5)
        time.sleep(pause)
