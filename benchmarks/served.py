"""The example lab behind a real server, on each database that the command line names, or on both."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from tests.postgres import postgres_server
from tests.running import Installation


def example_labs() -> Iterator[tuple[str, Any]]:
    for name in ("DATABASE_URL", "REDIS_URL", "GAUGEBOOK_HOSTS", "GAUGEBOOK_HTTPS"):  # never a real lab's
        os.environ.pop(name, None)
    for database in sys.argv[1:] or ["sqlite", "postgres"]:
        with (
            {"sqlite": lambda: nullcontext(""), "postgres": postgres_server}[database]() as server,
            tempfile.TemporaryDirectory() as folder,
            Installation(Path(folder), server) as lab,
        ):
            lab.server = lab.serve_demo()
            yield database, lab
