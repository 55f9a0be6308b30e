"""A caliper's calibration at 500 points, on the example lab's budget, master and claim: a save, a keystroke, its PDF.

The PDF's peer is the released main itself, exported from git, in which this same file runs.
"""

import io
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.test import Client

from .scratch import FOLDER, demo_pages
from .timing import median_seconds, report, report_limit

RELEASED = "a59ce33"
POINTS, STEP = 500, 0.0005  # the caliper's resolution, in inches
ROOT_3 = math.sqrt(3)


def points(variation: int) -> list[dict[str, Any]]:
    """No two variations share a nominal. About half of the points have readings that scatter."""
    chance, made = random.Random(variation), []
    for number in range(POINTS):
        nominal = 0.1 + number * 0.0115 + variation * 1e-5
        readings = [f"{(round(nominal / STEP) + (chance.random() < 0.25)) * STEP:.4f}" for _ in range(3)]
        made.append({"nominal": f"{nominal:.5f}", "found": readings})
    return made


def gtc(typed: list[dict[str, Any]]) -> list[tuple[float, bool]]:
    """Each point's U and verdict, from the same six rows, with Student's t for k."""
    from GTC import reporting, type_a, ureal

    results = []
    for point in typed:
        size, mean = float(point["nominal"]), type_a.estimate([float(text) for text in point["found"]])
        master = 3e-6 if size <= 1 else 8e-6 if size <= 4 else 16e-6
        error = (
            (mean if mean.u > 0.00012 / ROOT_3 else ureal(mean.x, 0.00012 / ROOT_3, 30))
            - ureal(size, master / ROOT_3)
            + ureal(0, STEP / 2 / ROOT_3)
            + ureal(0, size * 1.5 * math.hypot(0.72e-6, 0.54e-6) / ROOT_3)
            + ureal(0, size * 1.5 * abs(6e-6 - 6e-6) / ROOT_3)
            + ureal(0, size * 0.1 * 6e-6 / ROOT_3)
        )
        results.append((max(reporting.k_factor(error.df) * error.u, 380e-6), abs(error.x) <= 0.001))
    return results


def draft() -> Any:
    """The example's first calibration again, at these points."""
    from reports.models import Calibration
    from reports.services.calibrations import CALIBRATIONS

    first = Calibration.objects.get(pk=1)
    assert first.submission is not None
    work: Any = first.work
    (work.get("tests") or [work])[0]["points"] = points(0)  # the released main has a single table
    return CALIBRATIONS.create(first.submission.by, work)


def typing(pages: Client, calibration: Any) -> None:
    from reports.views.worksheet_cells import cells_of

    sent, url = cells_of(calibration.work) | {"tag": calibration.tag}, f"/calibrations/{calibration.pk}"
    rows, rounds = sent["tests"][0]["points"], 5
    typed = [points(variation) for variation in range(2 * rounds + 3)]

    def save(variation: int) -> None:
        for row, point in zip(rows, typed[variation], strict=True):
            row |= {"nominal": point["nominal"], "found": " ".join(point["found"])}
        sent["tag"] = pages.post(f"{url}/save/", json.dumps(sent), "application/json").json()["tag"]

    def keystroke(variation: int) -> None:
        rows[variation]["found"] += f" {rows[variation]['found'].split()[0]}"
        reply = pages.post(f"{url}/preview/", json.dumps(sent), "application/json").json()
        assert (len(reply["rows"]), reply["problems"]) == (POINTS, [])

    mine, theirs = median_seconds(save, lambda variation: gtc(typed[variation]), rounds=rounds)
    report(f"saving {POINTS} new points", mine, "GTC", theirs, goal=1 / 8)
    report_limit(f"a keystroke, {POINTS} points", median_seconds(keystroke, rounds=50)[0], limit=0.05)


def printer(calibration: Any) -> Callable[[int], None]:
    """Issues it, and gives what runs its PDF's whole job."""
    from django.db import transaction

    from labapp.jobs.running import run
    from labapp.models import Job, User
    from reports.services.calibrations import CALIBRATIONS

    submitted = CALIBRATIONS.submit(User.objects.get(role="metrologist"), calibration.pk)
    issued = CALIBRATIONS.sign(User.objects.get(role="quality"), submitted.pk, None, CALIBRATIONS.cautions(submitted))
    job = Job.objects.get(subject=f"certificate:{issued.certificate.pk}")

    def render(_: int) -> None:
        with transaction.atomic():
            run(job.pk)
            assert Job.objects.get(pk=job.pk).state == "done"
            transaction.set_rollback(True)  # a certificate is rendered only once

    return render


def printing(calibration: Any) -> None:
    archive = subprocess.run(["git", "archive", RELEASED], capture_output=True, check=True).stdout
    tree = Path(FOLDER, "released")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(tree, filter="data")
    shutil.copy(__file__, tree / "benchmarks")
    command, env = [sys.executable, "-m", "benchmarks.worksheet", "--peer"], os.environ | {"PYTHONPATH": str(tree)}
    with subprocess.Popen(command, cwd=tree, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as peer:

        def released(_: int) -> None:
            assert peer.stdin is not None
            assert peer.stdout is not None
            peer.stdin.write(b"\n")
            assert peer.stdout.readline()

        mine, theirs = median_seconds(printer(calibration), released, rounds=3)
    report(f"the PDF of {POINTS} points", mine, "the released main", theirs, goal=2)


def main() -> None:
    pages = demo_pages()
    if "--peer" in sys.argv:
        render = printer(draft())
        for number, _ in enumerate(sys.stdin):
            render(number)
            print("done", flush=True)
    else:
        typing(pages, draft())
        printing(draft())


if __name__ == "__main__":
    main()
