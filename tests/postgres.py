"""A PostgreSQL server of the tests' own. `python -m tests.postgres COMMAND…` runs a command against one."""

import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from .programs import free_port, require_program


@contextmanager
def postgres_server(durable=True):
    """That of DATABASE_URL, if it is set. A benchmark must wait for the disk as a lab does; a test need not."""
    if url := os.environ.get("DATABASE_URL"):
        yield url
        return
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    programs, port = Path(require_program("initdb", *map(str, debian))).resolve().parent, free_port()
    with tempfile.TemporaryDirectory() as folder:
        owner = "postgres" if os.geteuid() == 0 else None  # it will not run as root
        if owner:
            shutil.chown(folder, owner)

        def run(program, *options):
            command = [programs / program, "-D", "data", *options]
            subprocess.run(command, cwd=folder, user=owner, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8")
        options = f"-p {port} -k {folder} -c listen_addresses=127.0.0.1 -c fsync={'on' if durable else 'off'}"
        run("pg_ctl", "-w", "-l", "log", "-o", options, "start")
        try:
            yield f"postgres://postgres@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


@contextmanager
def empty_database(server_url):
    name = f"gaugebook_test_{uuid.uuid4().hex}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
    try:
        yield urlsplit(server_url)._replace(path=name).geturl()
    finally:
        with psycopg.connect(server_url, autocommit=True) as server:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


if __name__ == "__main__":
    with postgres_server(durable=False) as server_url:
        status = subprocess.run(sys.argv[1:], env=os.environ | {"DATABASE_URL": server_url}).returncode
    sys.exit(status)
