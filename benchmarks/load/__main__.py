"""`python -m benchmarks.load [--postgres]`. It makes its own databases, and stops by itself."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from tests.postgres import postgres_server
from tests.running import Installation, wait_for
from tests.support import PASSWORD

from ..timing import median_seconds, report_limit
from . import EDITORS
from .client import Client, requests_a_second
from .editing import edit_at_once

_LISTS = ["budgets", "claims", "calibrations", "instruments", "customers", "masters", "audit"]
PAGES = [
    "/",
    *(f"/{name}/" for name in _LISTS),
    *(f"/{name}/?search={words}" for name in _LISTS for words in ("gage", "s1234", "nothing+like+it")),
    "/calibrations/?state=issued",
    "/calibrations/?state=draft",
    "/calibrations/?master=3",
    "/calibrations/?search=C-100500",
    "/budgets/?state=out-of-date",
    "/audit/?kind=budget",
    "/audit/?who=metrologist",
    "/instruments/options/?search=s1234",
    "/audit/?until=2020-01-01",
    "/audit/?since=2020-01-01",
    "/masters/1/",
]
_TOKENS = """
from labapp.models import User; from labapp.services.tokens import create_token
print(*(create_token(user, "load") for user in User.objects.filter(username__startswith="editor")))
"""


def started(stack: ExitStack, server: str, scale: float, workers: int = 1) -> Any:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    lab = stack.enter_context(Installation(folder, server, GAUGEBOOK_RATE_LIMIT="1000000"))
    subprocess.run([sys.executable, "-m", "benchmarks.load.filling", str(scale)], env=lab.environment, check=True)
    lab.serve("--workers", str(workers))
    lab.token = lab.token_of("metrologist")
    return lab


def throughput(lab: Any) -> None:
    routes: dict[str, Callable[[int], str]] = {
        "trivial": lambda _: "/api/v1/me/",
        "an approved uncertainty": lambda n: f"/api/v1/budgets/{25 + n % 100}/uncertainty/",
        "the same at a size": lambda n: f"/api/v1/budgets/{25 + n % 100}/uncertainty/?at=L={1 + n / 1e5}+in",
        "a CMC at a size": lambda n: f"/api/v1/claims/{6 + n % 100}/uncertainty/?at={1 + n / 1e5}+in",
    }
    rounds = [[requests_a_second(lab.port, lab.token, path, 2) for path in routes.values()] for _ in range(6)]
    trivial, *others = map(statistics.median, zip(*rounds[1:], strict=True))
    for name, rate in zip(list(routes)[1:], others, strict=True):
        verdict = "reached" if rate >= trivial / 2 else "SHORT"
        print(
            f"{name}: {rate:.0f}/s; a trivial route {trivial:.0f}/s; ratio {rate / trivial:.2f} (goal 0.5, {verdict})"
        )


def pages(small: Any, large: Any) -> None:
    clients = [Client(lab.port).log_in("quality", PASSWORD) for lab in (small, large)]
    for path in PAGES:
        few, many = median_seconds(*(lambda _, own=own, path=path: own.get(path) for own in clients), rounds=9)
        verdict = "reached" if many < 0.15 and many <= 2 * few else "SHORT"
        print(
            f"{path}: {many * 1000:.0f} ms; the small lab {few * 1000:.0f} ms; ratio {many / few:.2f} ({verdict})",
            flush=True,
        )


def recalibration(lab: Any) -> None:
    api, browser, seconds = Client(lab.port, lab.token), Client(lab.port).log_in("quality", PASSWORD), []
    settled = []
    last, today = json.loads(api.get("/api/v1/master-calibrations/1/")), datetime.now(UTC).date()
    for number in range(3):
        dates = {"calibrated_on": str(today), "due_on": str(today + timedelta(days=365))}
        calibration = (
            last | dates | {"certificate_number": f"N{number}", "uncertainty": f"{6 + number} µin + 0.4 ppm * L"}
        )
        start = time.perf_counter()
        assert api.send_json("POST", "/api/v1/master-calibrations/", calibration)[0] == 201
        assert b"was recalibrated on" in browser.get("/")
        seconds.append(time.perf_counter() - start)
        wait_for(lambda: json.loads(api.get("/healthz"))["oldest_job_seconds"] is None, 300)
        settled.append(time.perf_counter() - start)
    flagged = json.loads(api.get("/api/v1/budgets/?out_of_date=true&page_size=1"))["count"]
    report_limit(f"a recalibration and the list of its {flagged} budgets", statistics.median(seconds), limit=2)
    print(f"their claims, checked again by a job: {statistics.median(settled):.0f} s")


def main() -> None:
    for name in ("DATABASE_URL", "REDIS_URL", "GAUGEBOOK_HOSTS", "GAUGEBOOK_HTTPS"):  # never a real lab's
        os.environ.pop(name, None)
    with postgres_server() as postgres:
        with ExitStack() as stack:
            small, large = (started(stack, postgres if "--postgres" in sys.argv else "", scale) for scale in (0.1, 1))
            throughput(large)
            pages(small, large)
            recalibration(large)
        for name, server in {"SQLite": "", "PostgreSQL": postgres}.items():
            with ExitStack() as stack:
                lab = started(stack, server, 0, workers=2)
                tokens = lab.command("shell", "-v0", "-c", _TOKENS).stdout.split()
                print(f"{EDITORS} editors on {name}: {edit_at_once(lab.port, tokens)}", flush=True)
                assert lab.command("verify").returncode == 0


if __name__ == "__main__":
    main()
