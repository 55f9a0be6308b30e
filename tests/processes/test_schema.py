import subprocess
from pathlib import Path

import pytest

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@pytest.mark.early
def test_schemathesis_finds_no_500_and_no_reply_outside_the_schema(installation):
    installation.serve_demo()
    command = [
        *(installation.bin / "schemathesis", "--config-file", Path(__file__).with_name("schemathesis.toml"), "run"),
        *(f"{installation.url}/api/v1/schema/", "-H", f"Authorization: Token {installation.token_of('admin')}"),
        *("--checks", CHECKS, "--seed", "17025", "--max-examples", "12", "--phases", "examples,coverage,fuzzing"),
        *("--generation-database", "none", "--suppress-health-check", "all", "--no-shrink", "--no-color"),
    ]
    for methods in ("--exclude-method", "--include-method"):  # deleting comes last, so that the rest finds its rows
        outcome = subprocess.run(
            [*command, methods, "DELETE"], cwd=installation.folder, capture_output=True, text=True, timeout=1800
        )
        assert outcome.returncode == 0, outcome.stdout[-20_000:] + outcome.stderr
    assert "Traceback" not in installation.log
