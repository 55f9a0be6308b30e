import pytest

from labapp.services.verify import faults
from tests.support import PASSWORD

from .cases import CASES

SOUND = [own for own in CASES if not own.get("flagged")]


def assert_matches(result, expected):
    for name, wanted in expected.items():
        if isinstance(wanted, dict):
            assert_matches(result[name], wanted)
        elif name == "at_least":
            assert float(result["reported"]) >= wanted
        elif name == "outcome":
            assert result[name] == wanted
        elif name != "index":
            assert float(result[name]) == pytest.approx(wanted, rel=1e-6, abs=1e-15), name


@pytest.mark.parametrize("stated", SOUND, ids=[own["name"][:40] for own in SOUND])
def test_a_case_gives_its_figures_and_is_issued_with_no_caution(api, api_as, pages, quality, case, stated):
    reply = api.post("/api/v1/calibrations/", case(stated["name"]).work)
    draft, url = reply.json(), reply["Location"]
    assert (draft["problems"], draft["cautions"]) == ([], {})
    for expected in stated["expected"]:
        assert_matches(draft["results"][expected["index"]], expected)
    assert api.put(url, draft).json() == draft
    api.post(url + "submit/")
    issued = api_as(quality).post(url + "approve/", {"password": PASSWORD}).json()
    assert (issued["state"], issued["results"]) == ("issued", draft["results"])
    assert list(faults()) == []
    last = draft["results"][stated["expected"][0]["index"]]
    address = f"points/{stated['expected'][0]['index'] + 1}/{'found' if last['found'] else 'left'}/"
    assert "Choice of" in pages.get(f"/calibrations/{draft['id']}/{address}").text


def test_readings_coarser_than_the_resolution_keep_the_budgets_own_and_need_acknowledging(api, api_as, quality, case):
    meter = case("Readings far coarser")
    for work in (meter.work, meter.as_single_table()):
        url = api.post("/api/v1/calibrations/", work)["Location"]
        submitted = api.post(url + "submit/").json()
        assert submitted["results"][0]["found"]["reported"] == "0.048"  # 1.65 × 0.1 V / √12
        assert "readings stop at 0.1 V" in submitted["cautions"]["resolution"]
        assert api_as(quality).post(url + "approve/", {"password": PASSWORD}).status_code == 409


def test_a_model_is_read_or_declared_corrected_or_cautioned(shown, case, printed):
    bar = case("never dropped in silence")
    assert "The budget has a model" in shown(bar.work)["problems"][0]
    single = shown(bar.as_single_table({"nominal": "100", "found": ["100.00000"], "upper": "0.0005"}))
    assert (single["problems"], list(single["cautions"])) == ([], ["model"])
    assert "readings already hold the corrections" in printed(bar.with_test(corrected=True))


def test_results_are_one_list_through_all_the_tests(api, case):
    meter = api.post("/api/v1/calibrations/", case("A meter: ranges").work).json()
    assert [(own["test"], own["label"]) for own in meter["results"][2:]] == [
        (0, ""),
        (1, ""),
        (2, "All segments light"),
    ]


def test_an_adjusted_item_fails_as_found_and_passes_as_left(api, case):
    api.post("/api/v1/calibrations/", case("A pressure gauge").work)
    (listed,) = api.get("/api/v1/calibrations/").json()["results"]
    assert (listed["outcome_found"], listed["outcome"]) == ("fail", "pass")
