from tests.processes.test_backups import RELEASED, succeeds

OLD_TOKEN = """
import hashlib
from django.db import connection
connection.cursor().execute(
    "INSERT INTO labapp_apitoken (user_id, label, digest, created_at) VALUES (1, %s, %s, '2026-01-01 00:00:00')",
    ["Made on the command line", hashlib.sha256(b"old").hexdigest()],
)
"""
MARKED = "from labapp.services.tokens import user_of; print(user_of('old').by_token.from_command_line)"


def test_a_released_token_keeps_its_full_access_and_is_marked(installation):
    succeeds(installation, "restore", RELEASED[0])
    succeeds(installation, "migrate", "labapp", "0002")
    succeeds(installation, "shell", "-c", OLD_TOKEN)
    installation.serve()
    assert installation.request("POST", "/api/v1/customers/", {"name": "Example"}, "old")[0] == 201
    assert installation.request("GET", "/api/v1/me/", token="old")[1]["expires_at"] is None
    assert succeeds(installation, "shell", "-c", MARKED).endswith("True\n")
