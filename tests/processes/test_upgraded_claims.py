import json
from pathlib import Path

from tests.running import wait_for

RELEASED = Path(__file__).parent.parent / "backups" / "demo-0.1.0.zip"
STANDING = """
import json
from labapp.models import Job
from reports.models import ClaimFailure
from reports.services.uncertainty import approved_cmc
jobs = list(Job.objects.filter(kind="recheck-claims").values_list("state", flat=True))
flagged = list(ClaimFailure.objects.values_list("revision__title", flat=True))
print(json.dumps([approved_cmc(1, ["0.6 in"], None), jobs, flagged]))
"""


def test_a_released_claim_that_now_fails_says_so_before_and_after_the_recheck(installation):
    def standing():
        outcome = installation.command("shell", "-c", STANDING)
        assert outcome.returncode == 0, outcome.stderr
        return json.loads(outcome.stdout.splitlines()[-1])

    assert installation.command("restore", RELEASED).returncode == 0
    pulled, jobs, flagged = standing()
    assert (pulled["expanded"], pulled["holds"], jobs, flagged) == ([8.2], False, ["queued"], [])
    # The master's U steps from 5 to 10 µin: √(7.56² − 5² + 10²) = 11.5.
    assert "just above 0.5 in, where it gives 8.00 µin and the budget 11.5 µin" in pulled["reason"]
    installation.serve()
    wait_for(lambda: standing()[1] == ["done"], 120)
    assert standing() == [pulled, ["done"], ["Plain ring gages"]]
