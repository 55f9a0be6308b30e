"""`python -m benchmarks.exports [sqlite] [postgres]`: the web process's memory as it exports the audit trail.

It reads /proc, so it needs Linux.
"""

import re
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from tests.support import PASSWORD

from .load.client import Client
from .served import example_labs

SIZES = (10_000, 100_000)
GOAL = 1.2
_FILL = """
from labapp.models import AuditHead, Lab; from labapp.services import audit; from uuid import uuid4
lab = Lab.current()
while (left := {size} - AuditHead.objects.get().length) > 0:
    with audit.writing():
        changes = ([audit.Change("Notes", "", uuid4().hex * 8)] for _ in range(min(left, 5000)))
        audit.record_all(None, (audit.Event("edited", lab, own) for own in changes))
"""


def _web_process(lab: Any) -> Path:
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it has just ended
            is_child = f"PPid:\t{lab.server.pid}\n" in (process / "status").read_text()
            if is_child and b"spawn_main" in (process / "cmdline").read_bytes():
                return process
    raise LookupError("The server has no web process.")


def _peak_megabytes(process: Path) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", (process / "status").read_text())[0]) / 1000


def main() -> None:
    for database, lab in example_labs():
        process, peaks = _web_process(lab), []
        for size in SIZES:
            assert lab.command("shell", "-c", _FILL.format(size=size)).returncode == 0
            browser = Client(lab.port).log_in("quality", PASSWORD)
            for ending in ("csv", "xlsx"):
                start = time.perf_counter()
                content = browser.get(f"/audit/?export={ending}")
                assert ending != "csv" or content.count(b"\n") == size + 1
                seconds = time.perf_counter() - start
                print(f"{database}, {size:,} entries as {ending}: {len(content) / 1e6:.0f} MB in {seconds:.1f} s")
            peaks.append(_peak_megabytes(process))
        few, many = peaks
        verdict = "reached" if many / few <= GOAL else "SHORT"
        print(f"  peak memory: {few:.0f} MB, then {many:.0f} MB; ratio {many / few:.2f} (goal {GOAL}, {verdict})")


if __name__ == "__main__":
    main()
