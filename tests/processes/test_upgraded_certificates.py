"""The backup holds a certificate of each kind that engine 1 got wrong, and work that it left unfinished."""

import re
from pathlib import Path

import pytest

from tests.reports.dcc.reading import points, valid
from tests.running import wait_for
from tests.support import PASSWORD, pdf_text

BACKUP = Path(__file__).parent.parent / "backups" / "engine-1-certificates.zip"
# Certificate → both figures. The demo's own two, and number 10, were right.
CHANGED = {
    3: "+8 µin ± 5.7 µin, pass; if the item is a gage compared with its master, it would be +24 µin ± 5.7 µin, fail",
    4: "pass; if the readings lack the model's correction, it would be −1.035 µm",
    5: "0 µin ± 78 µin; it would now be 0 µin ± 220 µin",
    6: "± 11 µV, pass; it would now be −12 µV ± 91 µV",
    7: "± 0.0021 V, pass; it would now be +0.1 V ± 0.048 V",
    8: "± 5.7 µin, pass; it would now be +3 µin ± 31 µin",
    9: "± 8.0 µin, pass; it would now be +3 µin ± 37 µin",  # 1.65 × √(8 + 1/12 + (4 × 1.2 × 8)² / 3)
}


def test_what_engine_1_issued_stays_and_is_listed_where_it_would_change(installation):
    assert "Verified" in installation.command("restore", BACKUP).stdout
    verified = installation.command("verify")
    warned = {}
    for number, words in re.findall(r"Warning: Certificate \d+-(\d+) (.*)", verified.stdout):
        warned[int(number)] = warned.get(int(number), "") + words
    assert (verified.returncode, warned.keys()) == (0, CHANGED.keys())
    assert [number for number, words in CHANGED.items() if words not in warned[number]] == []

    installation.serve()
    installation.token, approver = installation.token_of("metrologist"), installation.token_of("quality")

    def listed():
        found = installation.request("GET", "/api/v1/certificates/?recheck=true")[1]["results"]
        return {own["id"] for own in found}

    wait_for(lambda: listed() == CHANGED.keys())
    plug = installation.request("GET", "/api/v1/calibrations/3/")[1]
    assert (plug["results"][0]["found"]["error"], plug["outcome_found"], plug["tests"]) == (8e-6, "pass", [])
    assert "Results as left" in pdf_text(installation.rendered("/api/v1/certificates/10/"))

    documents = [installation.request("GET", f"/api/v1/certificates/{key}/dcc/")[1] for key in range(1, 11)]
    read = [points(valid(own)) for own in documents]
    assert (read[2][1, "found"]["error"], read[2][1, "found"]["U"]) == pytest.approx((8 * 25.4e-9, 5.7 * 25.4e-9))
    assert (1, "left") in read[9]

    # Of two that were waiting, the one whose figures stand can be issued.
    installation.rendered(installation.issue("/api/v1/calibrations/11/approve/", approver))
    status, refusal = installation.request("POST", "/api/v1/calibrations/12/approve/", {"password": PASSWORD}, approver)
    assert (status, "worked out differently" in refusal["detail"]) == (409, True)
    assert installation.request("GET", "/api/v1/calibrations/13/")[1]["problems"] == []

    assert installation.request("POST", "/api/v1/calibrations/2/amend/", {"reason": "A remark."})[1]["adjusted"]
    draft = installation.request("POST", "/api/v1/calibrations/3/amend/", {"reason": "It is a gage."})[1]
    assert not draft["adjusted"]
    point = {"nominal": "0.5", "found": ["16 µin"] * 3, "tolerance": "+20 µin / -0"}
    test = {"reads": "difference", "budget": draft["budget"], "unit": "in", "points": [point]}
    address = f"/api/v1/calibrations/{draft['id']}/"
    installation.request("PUT", address, draft | {"points": [], "tests": [test]})
    installation.request("POST", address + "submit/")
    amended = pdf_text(installation.rendered(installation.issue(address + "approve/", approver)))
    assert "At 0.5 in as found, outcome pass fail" in amended
    assert 3 not in listed()
    assert installation.command("verify").returncode == 0
