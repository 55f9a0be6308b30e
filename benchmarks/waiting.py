"""`python -m benchmarks.waiting [sqlite] [postgres]`: how long others wait while the largest imports are stored."""

import json
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event
from typing import Any
from uuid import uuid4

from tests.support import PASSWORD

from .load.client import Client
from .served import example_labs
from .timing import report_limit

WRITERS = 8
IMPORTS = {
    "50,000 instruments": (
        "instruments",
        "Kind,Serial,Owner,Range,Resolution\n"
        + "".join(f"Caliper,S{n},Customer {n % 200},0 to {100 + n % 50} mm,0.01 mm\n" for n in range(50_000)),
    ),
    "a scope of 1,000 claims": (
        "claims",
        "Parameter,Range,CMC\n" + "".join(f"Gage {n},(1 to 50) mm,{1 + n % 9} µm\n" for n in range(1000)),
    ),
}


def _repeated(request: Callable[[], object], until: Event, pause: float) -> list[float]:
    seconds = []
    while not until.wait(pause):
        start = time.perf_counter()
        request()
        seconds.append(time.perf_counter() - start)
    return seconds


def _beside(lab: Any, work: Callable[[], object]) -> dict[str, list[float]]:
    """The times of other people's requests, while the work is done."""
    ended = Event()

    def writer() -> list[float]:
        client = Client(lab.port, lab.token)

        def write() -> None:
            assert client.send_json("POST", "/api/v1/customers/", {"name": uuid4().hex})[0] == 201

        return _repeated(write, ended, 0.5)

    def reader(client: Client, path: str) -> list[float]:
        return _repeated(lambda: client.get(path), ended, 0.1)

    browser = Client(lab.port).log_in("quality", PASSWORD)
    with ThreadPoolExecutor(WRITERS + 2) as pool:
        writers = [pool.submit(writer) for _ in range(WRITERS)]
        health, page = pool.submit(reader, Client(lab.port), "/healthz"), pool.submit(reader, browser, "/masters/")
        try:
            work()
        finally:
            ended.set()
    return {
        "write": [own for one in writers for own in one.result()],
        "/healthz": health.result(),
        "page": page.result(),
    }


def _imported(lab: Any, kind: str, content: str) -> None:
    client = Client(lab.port, lab.token)
    status, reply = client.send("POST", f"/api/v1/{kind}/import/", content, Content_Type="text/csv")
    assert status == 202, reply
    while True:
        job = json.loads(client.get(f"/api/v1/jobs/{json.loads(reply)['id']}/"))
        if job["state"] in ("done", "failed"):
            assert job["state"] == "done", job
            return
        time.sleep(0.5)


def main() -> None:
    for database, lab in example_labs():
        _beside(lab, lambda: time.sleep(2))  # warms up
        usual = _beside(lab, lambda: time.sleep(10))
        for name, (kind, content) in IMPORTS.items():
            start = time.perf_counter()
            times = _beside(lab, partial(_imported, lab, kind, content))
            print(f"{database}, {name}, beside {WRITERS} writers: {time.perf_counter() - start:.0f} s")
            report_limit(f"  the slowest of {len(times['write'])} writes", max(times["write"]), limit=2)
            for read in ("/healthz", "page"):
                during, without = (statistics.median(own[read]) * 1000 for own in (times, usual))
                print(
                    f"  {read}: median {during:.0f} ms, {during / without:.1f} times that with no import; "
                    f"slowest {max(times[read]) * 1000:.0f} ms, and {max(usual[read]) * 1000:.0f} ms with no import",
                    flush=True,
                )


if __name__ == "__main__":
    main()
