"""Hosts, databases and brokers that are not as the manual assumes. Each works, or is refused with its cure."""

import os
import re
import shutil
import socket
import sqlite3
import subprocess
import tempfile
import uuid
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.programs import free_port, require_program
from tests.running import Installation, wait_for
from tests.support import pdf_text

RELEASED = Path(__file__).parent.parent / "backups" / "demo-0.1.0.zip"
WORKER = ("celery", "-A", "labapp", "worker", "--concurrency=1")


def sql(lab, statement):
    url = lab.environment.get("DATABASE_URL")
    with closing(psycopg.connect(url) if url else sqlite3.connect(lab.folder / "data" / "gaugebook.sqlite3")) as own:
        cursor = own.execute(statement)
        rows = cursor.fetchall() if cursor.description else None
        own.commit()
    return rows


def succeeds(lab, *arguments):
    outcome = lab.command(*arguments)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def refusal(lab, program, *arguments):
    options = {"cwd": lab.folder, "env": lab.environment | {"GAUGEBOOK_PORT": str(lab.port)}, "text": True}
    outcome = subprocess.run([lab.bin / program, *arguments], capture_output=True, timeout=60, **options)
    assert (outcome.returncode, "Traceback" in outcome.stderr) == (1, False), (arguments, outcome.stderr)
    return outcome.stderr


def test_a_database_from_a_later_release_is_refused_by_name_and_left_alone(installation):
    lab = installation
    succeeds(lab, "migrate")
    sql(lab, "INSERT INTO django_migrations (app, name, applied) VALUES ('reports', '0999_later', CURRENT_TIMESTAMP)")
    sql(lab, "UPDATE django_migrations SET name = '99.0' WHERE app = 'gaugebook'")
    # With a migration pending, the triggers would be the first thing to go.
    sql(lab, "DELETE FROM django_migrations WHERE app = 'sessions'")
    triggers = "pg_trigger" if "DATABASE_URL" in lab.environment else "sqlite_master"
    state = f"SELECT (SELECT count(*) FROM {triggers}), count(*) FROM django_migrations"
    before = sql(lab, state)
    lab.environment["REDIS_URL"] = f"redis://127.0.0.1:{free_port()}"
    commands = ["serve", "migrate", "verify", "sweep", "backup a.zip", "token admin", "flush --no-input"]
    for command in [*(("gaugebook", *own.split()) for own in commands), WORKER, ("python", "-m", "labapp.wsgi")]:
        assert re.search(r"later Gaugebook, 99\.0\..*reports\.0999_later.*Install", refusal(lab, *command))
    assert sql(lab, state) == before


def test_a_time_zone_needs_nothing_of_the_host_and_an_unknown_one_is_refused(installation):
    lab = installation
    lab.environment["PYTHONTZPATH"] = ""  # as on Windows
    succeeds(lab, "restore", RELEASED)
    sql(lab, "UPDATE labapp_lab SET time_zone = 'Europe/Atlantis'")
    for command in [("gaugebook", "serve"), WORKER]:
        assert re.search("Europe/Atlantis.*tzdata", refusal(lab, *command))
    succeeds(lab, "backup", "lab.zip")
    sql(lab, "UPDATE labapp_lab SET time_zone = 'Europe/Kyiv'")
    lab.serve()
    assert lab.request("GET", "/login/")[0] == 200


def test_serve_listens_on_a_name(installation):
    assert "--host" in refusal(installation, "gaugebook", "serve", "--host", "not..a.name")
    installation.serve("--host", "localhost")
    wait_for(lambda: f"running at {installation.url}" in installation.log)


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_is_not_utf8_is_refused_untouched(tmp_path, postgres, encoding):
    name = f"gaugebook_test_{uuid.uuid4().hex}"
    url = urlsplit(postgres)._replace(path=name).geturl()
    with psycopg.connect(postgres, autocommit=True) as server, Installation(tmp_path, "", DATABASE_URL=url) as lab:
        server.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
        lab.callback(server.execute, f"DROP DATABASE {name} WITH (FORCE)")
        for command in (["serve"], ["migrate"], ["restore", RELEASED]):
            assert re.search(f"{encoding}.*createdb --encoding=UTF8", refusal(lab, "gaugebook", *command))
        assert sql(lab, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'") == [(0,)]
        assert "holds no lab" in refusal(lab, "gaugebook", "backup", "lab.zip")  # the way out is open


def behind_pgbouncer(lab):
    """It forgets a connection's state after each transaction, so what would fail now and then fails every time."""
    direct, port = urlsplit(lab.environment["DATABASE_URL"]), free_port()
    folder = Path(lab.enter_context(tempfile.TemporaryDirectory()))
    password = f"password={direct.password}" if direct.password else ""
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = host={direct.hostname} port={direct.port or 5432} user={direct.username} {password}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
        "pool_mode = transaction\nserver_reset_query_always = 1\nserver_round_robin = 1\n"
    )
    as_user = []
    if os.geteuid() == 0:  # it will not run as root
        shutil.chown(folder, "postgres")
        as_user = ["--user", "postgres"]
    lab.start(require_program("pgbouncer", "/usr/sbin/pgbouncer"), *as_user, folder / "pgbouncer.ini")
    wait_for(lambda: socket.create_connection(("127.0.0.1", port)).close() is None)
    lab.environment["DATABASE_URL"] = direct._replace(netloc=f"{direct.username}@127.0.0.1:{port}").geturl()


EXPORT = """
from django.test import Client
from labapp.models import AuditEntry, User
client = Client(headers={"Host": "localhost"})
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
assert b"Example Calibration Lab" in client.get("/audit/?export=csv").getvalue()
times = AuditEntry.objects.order_by("pk").values_list("at", flat=True)
assert list(times.iterator(7)) == list(times)
"""


def test_a_lab_works_behind_pgbouncer_in_transaction_mode(tmp_path, postgres):
    with Installation(tmp_path, postgres) as lab:
        sql(lab, f"ALTER DATABASE {lab.environment['DATABASE_URL'].rpartition('/')[2]} SET timezone = 'Asia/Tokyo'")
        behind_pgbouncer(lab)
        lab.serve_demo()
        succeeds(lab, "shell", "-c", EXPORT)
        assert "Certificate" in pdf_text(lab.rendered(lab.issue(lab.submit_calibration(), lab.token_of("quality"))))
        succeeds(lab, "backup", "lab.zip")
        assert "Traceback" not in lab.log
    with Installation(tmp_path / "restored", postgres) as lab:
        behind_pgbouncer(lab)
        assert "Verified" in succeeds(lab, "restore", tmp_path / "lab.zip")


def test_rediss_trusts_only_a_certificate_that_verifies(installation):
    lab, port, certificate = installation, free_port(), installation.folder / "redis.pem"
    making = "req -x509 -newkey rsa:2048 -nodes -subj /CN=redis -addext subjectAltName=IP:127.0.0.1 -keyout key.pem"
    openssl = [require_program("openssl"), *making.split(), "-out", certificate]
    subprocess.run(openssl, cwd=lab.folder, check=True, capture_output=True)
    options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-key-file key.pem --tls-auth-clients no"
    lab.start(require_program("redis-server"), *options.split(), "--tls-cert-file", certificate, "--save", "")
    wait_for(lambda: "Ready to accept" in lab.log)

    lab.environment["REDIS_URL"] = f"rediss://127.0.0.1:{port}/0"
    assert re.search("self.signed.*ssl_ca_certs", refusal(lab, *WORKER))
    lab.serve()
    wait_for(lambda: "is not trusted" in lab.log)
    send = "import uuid; from labapp.jobs.queue import send; print('sent:', send(uuid.uuid4()))"
    assert "sent: False" in succeeds(lab, "shell", "-c", send)

    lab.environment["REDIS_URL"] = f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}"
    assert "mismatch" in refusal(lab, "gaugebook", "sweep")

    lab.environment["REDIS_URL"] = f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}"
    assert "sent: True" in succeeds(lab, "shell", "-c", send)
    lab.start_worker()
    wait_for(lambda: "succeeded" in lab.log)
