from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from budgets.services.budgets import BUDGETS, create_budget, save_draft
from labapp import guards
from labapp.errors import WrongStateError
from labapp.jobs.runner import run_due
from labapp.models import Decision
from reports.models import ClaimFailure
from reports.services.claims import CLAIMS
from tests import records
from tests.support import MARKUP, example, pdf_text, row

RANGE = {"quantity": "L", "from": "0 in", "to": "10 in"}


@pytest.fixture
def rings(approved):
    return approved(example("ring-gage-half-inch")), approved(example("ring-gage-10-inch"))


@pytest.fixture
def ring_claim(metrologist, quality, rings):
    key = records.claim(metrologist, *rings, parameter=f"Rings {MARKUP}").series_id
    records.approve(metrologist, quality, key, CLAIMS)
    return key


def test_two_single_sizes_are_joined_through_their_reported_u(api, pages, ring_claim):
    assert api.get(f"/api/v1/claims/{ring_claim}/").json()["text"] == "(7.0 + 2.0L) µin"
    assert "The sizes between them are not checked" in pages.get(f"/claims/{ring_claim}/").text


def test_the_cmc_is_served_in_any_unit_and_never_outside_its_range(api, ring_claim):
    url = f"/api/v1/claims/{ring_claim}/uncertainty/"
    reply = api.get(url, {"at": "101.6 mm"}).json()
    assert (reply["expanded"], reply["unit"]) == (15, "µin")
    assert "(0.5 to 10) in" in api.get(url, {"at": "10.01 in"}).json()["detail"]
    assert [api.get(url, {"at": at}).status_code for at in ("4", "4 V", "")] == [400] * 3
    assert api.post(url, {"at": ["0.5 in", "254 mm"] * 5000}).json()["expanded"] == [8, 27] * 5000
    assert api.post(url, {"at": ["1 in"] * 10_001}).status_code == 400


@pytest.mark.parametrize(
    ("definition", "words"),
    [
        ({"ranges": [{"cmc": "(7 + 2L) µin"}]}, "too small at 10 in, where it gives 27.0 µin and the budget 30.0 µin"),
        ({"ranges": [{"cmc": "(7.25 + 3L) µin"}]}, "two significant digits"),
        ({"ranges": [{"cmc": "(1 + 9L) µm"}], "letter_unit": "s"}, "L cannot be in s"),
        ({"ranges": [{"range": "(1 to 200) mm", "cmc": "9 µm"}]}, "cover only (0.5 to 10) in"),
        ({"ranges": [{"range": "(20 to 200) mm", "cmc": "(1 + 9L) µm"}]}, "which unit L is in"),
        ({"ranges": [{"range": "(1 to 5) in"}, {"range": "(4 to 6) in"}]}, "overlaps"),
        ({"reasons": {}}, "Not every budget has a stability row"),
        ({"device": "footnote"}, "nothing can be left out"),
    ],
)
def test_what_stops_a_submission(metrologist, approved, definition, words):
    key = records.claim(metrologist, approved(example("ring-gage-range-by-formula")), **definition).series_id
    with pytest.raises(WrongStateError) as caught:
        CLAIMS.submit(metrologist, key)
    assert words in str(caught.value)


def test_a_draft_budget_supports_no_claim(metrologist):
    key = records.claim(metrologist, create_budget(metrologist, example("ring-gage-range")).pk).series_id
    with pytest.raises(WrongStateError, match="approved budgets"):
        CLAIMS.submit(metrologist, key)


@pytest.mark.parametrize(
    ("definition", "text"),
    [
        ({"form": "constant"}, "50 µin"),
        ({"form": "relative"}, "4.0 µin/in + 10 µin"),
        ({"ranges": [{"cmc": "5 ppm + 11 µin"}]}, "5 µin/in + 11 µin"),
        (
            {"form": "constant", "ranges": [{"range": "Up to 5 in"}, {"range": "Up to 10 in"}]},
            "(0 to 5) in: 30 µin; (5 to 10) in: 50 µin",
        ),
    ],
)
def test_forms(metrologist, approved, definition, text):
    document = example("plug-gage") | {"contributors": [row("5 µin + 2 ppm * L", id="a")], "range": RANGE}
    assert (
        CLAIMS.submit(metrologist, records.claim(metrologist, approved(document), **definition).series_id).text == text
    )


@pytest.mark.parametrize(
    ("device", "ending", "note"), [("footnote", "", "not included"), ("r-term", " + 0.6R", "R is the resolution")]
)
def test_without_the_device_a_footnote_or_r_is_added(api, metrologist, quality, approved, device, ending, note):
    document = example("micrometer-1-inch-resolution") | {"range": RANGE | {"to": "1 in"}}
    key = records.claim(metrologist, approved(document), device=device, form="constant").series_id
    assert records.approve(metrologist, quality, key, CLAIMS).text == "4.3 µin" + ending  # 4.2004, rounded up
    assert note in api.get("/api/v1/scope/").json()["footnotes"][0]
    served = api.get(f"/api/v1/claims/{key}/uncertainty/", {"at": "1 in", "resolution": "0.001 in"}).json()
    assert served["expanded"] == (604.3 if ending else 4.3)


def test_a_recalibration_or_a_new_revision_flags_only_a_claim_that_no_longer_holds(metrologist, quality):
    blocks = records.master(metrologist)
    key = records.linked_budget(metrologist, blocks, range=RANGE).pk
    records.approve(metrologist, quality, key)
    records.approve(metrologist, quality, records.claim(metrologist, key).series_id, CLAIMS)
    records.calibrate(metrologist, blocks, "4 in: 6 µin\n10 in: 15 µin")
    assert (
        "too small at a size just above 4 in, where it gives 10.0 µin and the budget 17.0 µin"
        in ClaimFailure.objects.get().message
    )
    records.calibrate(metrologist, blocks, "5 µin")
    assert not ClaimFailure.objects.exists()

    draft = BUDGETS.revise(metrologist, key)
    draft.document["contributors"][1]["estimate"] = "9 µin"
    save_draft(metrologist, key, draft.document, draft.links)
    assert not ClaimFailure.objects.exists()
    records.approve(metrologist, quality, key)
    assert ClaimFailure.objects.exists()
    BUDGETS.withdraw(quality, key, "Replaced")
    assert "withdrawn" in ClaimFailure.objects.get().message


def test_the_scope_as_of_a_past_day_is_the_one_in_force_then(api, quality, ring_claim):
    connection.check_constraints()
    guards.remove()
    Decision.objects.update(at=timezone.now() - timedelta(days=10))
    CLAIMS.withdraw(quality, ring_claim, "No longer offered")
    in_force = [
        bool(api.get("/api/v1/scope/", {"as_of": records.day(offset)}).json()["disciplines"])
        for offset in (-11, -10, -1, 0)
    ]
    assert in_force == [False, True, True, False]
    assert api.get(f"/api/v1/claims/{ring_claim}/uncertainty/", {"at": "1 in"}).status_code == 409
    assert api.get("/api/v1/scope/", {"as_of": records.day(1)}).status_code == 400


@pytest.mark.slow
def test_the_pack_holds_each_claims_evidence(demo, api_as):
    api = api_as(demo["viewer"])
    job = api.post("/api/v1/scope/report/", {"pack": True})["Location"]
    run_due()
    text = pdf_text(api.get(api.get(job).json()["file"]).getvalue())
    for words in (
        "(11 + 1.6L) µin",  # above √(7.84² − 5² + 10²) = 11.7 where the master steps to 10 µin, and 27 at 10 in
        "L is the nominal length, in inches",
        "REF-GB-01-1",
        "; due 20",
        "3.25 µin as tabulated",
        "Approved Quality manager",
        "the 20 groups add 0.877 µin of reproducibility",
        "Top 21 15 14 5 +0.44 pass",
    ):
        assert words in text
    assert "Plain plug gages" not in text  # it is still waiting for approval


def test_the_scope_counts_class_2_before_class_10(api, metrologist, quality):
    key = records.linked_budget(metrologist, records.master(metrologist)).pk
    records.approve(metrologist, quality, key)
    for name in ("Class 10", "Class 2"):
        records.approve(metrologist, quality, records.claim(metrologist, key, parameter=name).series_id, CLAIMS)
    (discipline,) = api.get("/api/v1/scope/").json()["disciplines"]
    assert [claim["parameter"] for claim in discipline["claims"]] == ["Class 2", "Class 10"]
