"""A real server, while the write lock is busy."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

from benchmarks.load.client import Client
from tests.running import kill, wait_for
from tests.support import PASSWORD

HOLD_THE_LOCK = """
import pathlib, time; from labapp.services import audit
with audit.writing():
    pathlib.Path("held").touch()
    time.sleep(600)
"""
COUNT = """
print(Customer.objects.filter(name__startswith="Imported").count())
print(AuditEntry.objects.filter(subject__startswith="Imported").count())
"""


def test_reads_are_answered_while_writers_wait(installation):
    installation.serve_demo()
    browser = Client(installation.port).log_in("quality", PASSWORD)
    # So that its next request has activity to note in its session.
    forget = "from django.contrib.sessions.models import Session as S; from labapp.sessions import SessionStore\n"
    forget += "own = SessionStore(S.objects.get().pk); own['active'] = 0; own.save()"
    assert installation.command("shell", "-c", forget).returncode == 0
    holder = installation.start(installation.bin / "gaugebook", "shell", "-c", HOLD_THE_LOCK)
    wait_for((installation.folder / "held").exists)
    with ThreadPoolExecutor(12) as pool:
        writes = [pool.submit(installation.request, "POST", "/api/v1/customers/", {"name": n}) for n in "abcdefghijkl"]
        try:
            for path in ["/healthz", "/", "/instruments/", "/audit/?export=xlsx"] * 3:
                browser.get(path)
            assert not any(write.done() for write in writes)
        finally:
            kill(holder)
    assert [write.result()[0] for write in writes] == [201] * 12


def test_an_import_survives_the_server_being_killed(installation):
    server, rows = installation.serve_demo(), 4000
    content = "Name\n" + "".join(f"Imported {number}\n" for number in range(rows))
    client = Client(installation.port, installation.token)
    job = json.loads(client.send("POST", "/api/v1/customers/import/", content, Content_Type="text/csv")[1])
    wait_for(lambda: installation.request("GET", f"/api/v1/jobs/{job['id']}/")[1]["stored"])
    kill(server)
    wait_for(lambda: socket.create_server(("127.0.0.1", installation.port)).close() is None)
    installation.serve()
    assert installation.finished(job, 120)["stored"] == "Every row is stored (new customers: 4,000)."
    assert installation.command("shell", "-v0", "-c", COUNT).stdout.split() == [str(rows)] * 2
    assert installation.command("verify").returncode == 0
