"""The loop beside the web server. It runs jobs itself or, with Redis, only sweeps."""

import logging
import time
from collections.abc import Callable
from typing import NoReturn

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import close_old_connections

from . import queue
from .running import run

logger = logging.getLogger(__name__)


def run_due() -> None:
    while job_id := queue.due().values_list("pk", flat=True).first():
        run(job_id)


def loop(alive: Callable[[], None] = lambda: None) -> NoReturn:
    """`alive` is called after each round that went well."""
    work, pause = (queue.sweep, 2.0) if settings.REDIS_URL else (run_due, 0.25)
    tidy_at = time.monotonic() + 60
    while True:
        try:
            close_old_connections()
            work()
            if time.monotonic() > tidy_at:
                tidy_at = time.monotonic() + 3600
                queue.forget_old()
                SessionStore.clear_expired()
            alive()
        except Exception:  # the database may be back by the next round
            logger.exception("The job runner could not finish its round.")
            time.sleep(5)
        time.sleep(pause)
