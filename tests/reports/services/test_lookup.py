"""A scope of several disciplines, pulled by id and by name."""

import pytest

from budgets.services import registers
from budgets.services.budgets import create_budget
from labapp.services.tokens import create_token
from reports.services.calibrations import CALIBRATIONS
from reports.services.claims import CLAIMS
from tests import records
from tests.calibrators import ac_budget, lines
from tests.support import budget, row

VOLTS, HERTZ = [0.33, 3.3, 33], [45, 10_000, 20_000]
LOOKUP = "/api/v1/scope/lookup/"


def figures(range_, band):
    return [100, 200][band], [50, 600][range_]


@pytest.fixture
def claimed(metrologist, quality):
    def approved(*documents, links=None, **definition):
        keys = [create_budget(metrologist, document, links).pk for document in documents]
        for key in keys:
            records.approve(metrologist, quality, key)
        key = records.claim(metrologist, *keys, **definition).series_id
        records.approve(metrologist, quality, key, CLAIMS)
        return key

    return approved


@pytest.fixture
def calibrator(metrologist):
    return records.master(metrologist, "", code="CAL", specs=lines(VOLTS, HERTZ, figures, k=2))


def ac_spec_of(calibrator):
    return {
        "record": "master",
        "id": calibrator.pk,
        "field": "spec",
        "function": "AC voltage",
        "size": "V",
        "band": "f",
    }


@pytest.fixture
def ac(claimed, calibrator):
    link = ac_spec_of(calibrator)
    ranges = [
        {"range": span * (band == "45 Hz to 10 kHz"), "band": band}
        for span in ("(0.33 to 3.3) V", "(3.3 to 33) V")
        for band in ("45 Hz to 10 kHz", "(10 to 20) kHz")
    ]
    document = ac_budget(volts=VOLTS, hertz=HERTZ)
    names = {"parameter": "AC voltage", "sub_parameter": "Generate", "discipline": "Electrical"}
    return claimed(document, links={"quantities": {"S": link}}, form="relative", ranges=ranges, **names)


def flat(expanded, low, high):
    unit = expanded.split()[1]
    return budget(
        row(expanded, k=2), unit=unit, quantities={"L": low}, range={"quantity": "L", "from": low, "to": high}
    )


def test_a_claim_and_its_budget_are_pulled_at_a_size_and_a_band(api, ac):
    claim = f"/api/v1/claims/{ac}/uncertainty/"
    assert api.get(claim, {"at": "5 V", "band": "1 kHz"}).json()["expanded"] == 100 * 5 + 600
    assert api.get(claim, {"at": "3.3 V", "band": "10 kHz"}).json()["expanded"] == 200 * 3.3 + 600
    assert "depends on f. Give the band" in api.get(claim, {"at": "5 V"}).json()["detail"]
    assert "30 kHz is outside the claim's bands" in api.get(claim, {"at": "5 V", "band": "30 kHz"}).json()["detail"]
    for band, expected in (("15 kHz", [250, 1600]), (["1 kHz", "15 kHz"], [150, 1600])):
        assert api.post(claim, {"at": ["1 V", "5 V"], "band": band}, format="json").json()["expanded"] == expected
    own = f"/api/v1/budgets/{CLAIMS.current(ac).definition['budgets'][0]}/uncertainty/"
    assert api.get(own, {"at": ["V=5 V", "f=15 kHz"]}).json()["expanded"] == pytest.approx(1600)
    assert "Give `at` twice" in api.get(own, {"at": "V=5 V"}).json()["detail"]
    assert "outside" in api.get(own, {"at": ["V=5 V", "f=21 kHz"]}).json()["detail"]


def test_a_worse_line_fails_the_claim_in_its_cell(api, metrologist, calibrator, ac):
    specs = lines(VOLTS, HERTZ, lambda *cell: (300, 50) if cell == (0, 1) else figures(*cell), k=2)
    registers.MASTER_CALIBRATIONS.save(metrologist, calibrator.calibrations.get().pk, {"specs": specs})
    found = api.get(LOOKUP, {"parameter": "ac voltage", "at": "5 V", "band": "1 kHz"}).json()
    assert (found["holds"], found["expanded"]) == (False, 1100)
    assert "That is in its row (0.33 to 3.3) V at (10 to 20) kHz." in found["reason"]
    key = CLAIMS.current(ac).definition["budgets"][0]
    impact = api.get(f"/api/v1/budgets/{key}/impact/").json()
    assert impact["today"] == "1040 µV"  # 300 ppm of 3.3 V, and 50 µV
    assert impact["approved"].startswith("710 µV at 3.3 V (just below) and ")


def test_a_parameter_is_found_by_its_words_and_told_apart_by_the_unit(api, claimed, ac):
    volts = claimed(flat("5 µV", "0 V", "10 V"), parameter="DC sources")
    amperes = claimed(flat("7 µA", "0 A", "10 A"), parameter="DC sources")
    for parameter, at, band, expected in [
        ("GENERATE ac Voltage", "5000 mV", "0.001 MHz", (ac, 1100, "µV")),
        ("dc source", "2 V", "", (volts, 5, "µV")),
        ("dc source", "2 mA", "", (amperes, 7, "µA")),
    ]:
        found = api.get(LOOKUP, {"parameter": parameter, "at": at, "band": band}).json()
        assert (found["claim"], found["expanded"], found["unit"], found["holds"]) == (*expected, True)


@pytest.mark.parametrize(
    ("query", "status", "words"),
    [
        ({"parameter": "AC volt", "at": "5 V", "band": "1 kHz"}, 404, "No claim in force is named “AC volt”"),
        ({"at": "50 V", "band": "1 kHz"}, 404, "AC voltage, Generate: 330 mV to 33 V at 45 Hz to 20 kHz"),
        ({"at": "5 A", "band": "1 kHz"}, 404, "outside the scope"),
        ({"at": "5 V", "band": "1 kHz", "site": "on-site"}, 404, "at the site"),
        ({"at": "5 V"}, 400, "depends on the band"),
        ({}, 400, "depends on the size"),
        ({"at": "5 Volz"}, 400, "Volz"),
    ],
)
def test_what_has_no_cmc_says_why(api, ac, query, status, words):
    reply = api.get(LOOKUP, {"parameter": "AC voltage"} | query)
    assert reply.status_code == status
    assert words in reply.json()["detail"]


def test_several_claims_that_fit_are_listed_and_none_is_guessed(api, claimed, quality):
    kinds = {
        name: claimed(flat("5 µV", "0 V", "10 V"), parameter="DC voltage", sub_parameter=name)
        for name in ("Measure", "Generate")
    }
    reply = api.get(LOOKUP, {"parameter": "DC voltage", "at": "1 V"})
    assert reply.status_code == 409
    assert {own["sub_parameter"]: own["claim"] for own in reply.json()["candidates"]} == kinds
    assert api.get(LOOKUP, {"parameter": "DC voltage measure", "at": "1 V"}).json()["claim"] == kinds["Measure"]
    CLAIMS.withdraw(quality, kinds["Measure"], "No longer offered.")
    assert api.get(LOOKUP, {"parameter": "DC voltage", "at": "1 V"}).json()["claim"] == kinds["Generate"]


def test_the_very_name_beats_a_longer_one_and_a_shared_end_takes_the_larger(api, claimed):
    claimed(flat("9 Ω", "0 Ω", "1 MΩ"), parameter="Insulation resistance")
    claimed(flat("2 mΩ", "0 Ω", "1 kΩ"), parameter="Resistance")
    claimed(flat("1 Ω", "1 kΩ", "1 MΩ"), parameter="Resistance")
    found = [api.get(LOOKUP, {"parameter": "resistance", "at": at}).json() for at in ("10 Ω", "1 kΩ")]
    assert [(own["expanded"], own["unit"]) for own in found] == [(2, "mΩ"), (1, "Ω")]


def test_plurals_dc_and_a_parameter_that_only_begins_a_name(api, claimed):
    wrenches = claimed(flat("1 N·m", "0 N·m", "9 N·m"), parameter="Torque wrenches")
    assert api.get(LOOKUP, {"parameter": "torque wrench", "at": "5 N·m", "band": "DC"}).json()["claim"] == wrenches
    claimed(flat("5 µV", "0 V", "10 V"), parameter="Voltage", sub_parameter="Generate")
    claimed(flat("50 µV", "0 V", "10 V"), parameter="Voltage - measure")
    queries = [{"parameter": "Voltage", "at": "1 V"}, {"parameter": ""}]
    assert [own["status"] for own in api.post(LOOKUP, queries, format="json").json()["results"]] == [409, 400]


def test_a_typed_confidence_that_the_spec_no_longer_has_stops_every_use(api, metrologist, quality, claimed, calibrator):
    link = ac_spec_of(calibrator)
    document = ac_budget(volts=VOLTS, hertz=HERTZ)
    del document["range"]["band"]
    key = CLAIMS.current(claimed(document, links={"quantities": {"S": link}}, parameter="AC")).definition["budgets"][0]
    work = {
        name: own
        for name, own in records.work(metrologist, quality).items()
        if name not in ("budget", "unit", "points")
    }

    def problems(at):
        test = {
            "reads": "item",
            "budget": key,
            "unit": "V",
            "tolerance": "1 %",
            "points": [{"nominal": "5", "found": ["5.00001"], "at": at}],
        }
        return api.post("/api/v1/calibrations/", work | {"tests": [test]}, format="json").json()["problems"]

    assert problems({"f": "45 Hz"}) == []
    assert "The budget has no band, so it serves only f = 45 Hz" in problems({"f": "15 kHz"})[0]
    specs = lines(VOLTS, HERTZ, figures, k=1.5)
    registers.MASTER_CALIBRATIONS.save(metrologist, calibrator.calibrations.get().pk, {"specs": specs})
    pulls = api.get(LOOKUP, {"parameter": "AC", "at": "5 V"}), api.get(f"/api/v1/budgets/{key}/uncertainty/")
    for words in (*(own.json()["reason"] for own in pulls), problems({})[0]):
        assert "is divided by 2, but the spec for AC voltage is stated at k = 1.5" in words


def test_ten_thousand_queries_take_a_few_database_queries(api_as, viewer, ac, django_assert_max_num_queries):
    queries = [{"parameter": "AC voltage", "at": f"{4 + index / 1000} V", "band": "1 kHz"} for index in range(9999)]
    client = api_as(viewer)
    client.credentials(HTTP_AUTHORIZATION=f"Token {create_token(viewer, 'bench', read_only=True)}")
    with django_assert_max_num_queries(12):
        results = client.post(LOOKUP, {"queries": [*queries, {"parameter": "Mass"}]}, format="json").json()["results"]
    assert [own["expanded"] for own in results[:-1]] == pytest.approx([1000 + index / 10 for index in range(9999)])
    assert results[-1]["status"] == 404
    assert client.post(LOOKUP, {"queries": queries * 2}, format="json").status_code == 400


def test_a_range_may_be_a_word_or_absent(api, claimed, metrologist):
    blocks = [budget(row(figure, k=2), unit="HRC") for figure in ("0.41 HRC", "0.62 HRC")]
    hardness = claimed(*blocks, parameter="Rockwell", ranges=[{"range": "Low"}, {"range": "High", "cmc": "0.7 HRC"}])
    flatness = claimed(budget(row("3 µin", k=2), unit="µin"), parameter="Flatness")
    assert api.get(f"/api/v1/claims/{hardness}/uncertainty/", {"at": "low"}).json()["expanded"] == 0.41
    assert api.get(f"/api/v1/claims/{flatness}/uncertainty/").json()["expanded"] == 3
    assert api.get(LOOKUP, {"parameter": "rockwell", "at": "HIGH"}).json()["expanded"] == 0.7
    assert api.get(LOOKUP, {"parameter": "flatness"}).json()["expanded"] == 3
    assert api.get(LOOKUP, {"parameter": "rockwell", "at": "25 HRC"}).status_code == 404
    assert [api.get(LOOKUP, {"parameter": "flatness", "at": at}).status_code for at in ("1 in", "1 kg", "x")] == [
        200,
        404,
        404,
    ]
    keys = CLAIMS.current(hardness).definition["budgets"]
    for ranges, words in [
        ([{"range": "Low"}, {"range": "High", "cmc": "0.6 HRC"}], "it gives 0.600 HRC, and the budget 0.620 HRC"),
        ([{"range": "Low", "cmc": "0.5 HRC"}], "too small"),
        ([{"range": "Low", "cmc": "2 % rdg"}], "a CMC is one figure in HRC"),
        ([{"range": "Low"}, {"range": "(40 to 60) HRC"}], "a word of its own"),
    ]:
        key = records.claim(metrologist, *keys, ranges=ranges).series_id
        assert words in api.post(f"/api/v1/claims/{key}/submit/").json()["detail"]


def test_the_scope_groups_bands_beneath_their_range_and_reads_its_own_export_back(pages, api, ac, claimed):
    claimed(budget(row("3 µin", k=2), unit="µin"), parameter="Flatness")
    page = pages.get("/scope/").content.decode()
    assert [page.count(words) for words in (">(0.33 to 3.3) V<", ">(10 to 20) kHz<", ">AC voltage<")] == [1, 2, 1]
    figure = pages.get("/scope/lookup/", {"parameter": "ac voltage", "at": "5 V", "band": "1 kHz"})
    assert "±1.1 mV" in figure.content.decode()
    exported = b"".join(pages.get("/scope/", {"export": "csv"}))
    reply = api.post("/api/v1/claims/import/?preview=true", exported, content_type="text/csv")
    assert (reply.json()["counts"], reply.json()["cautions"]) == ({"claims that are there already": 2}, [])


def test_a_certificates_floor_is_that_of_the_points_band(api, metrologist, quality, claimed, ac):
    key = CLAIMS.current(ac).definition["budgets"][0]
    raised = [{"band": "45 Hz to 10 kHz", "cmc": "9 mV"}]
    claim = records.claim(metrologist, key, ranges=raised).series_id
    records.approve(metrologist, quality, claim, CLAIMS)
    work = records.work(metrologist, quality)
    work = {name: own for name, own in work.items() if name not in ("budget", "unit", "points")}
    test = {"name": "AC", "reads": "item", "budget": key, "claim": claim, "unit": "V", "tolerance": "1 %"}

    def worked_out(*ats):
        points = [{"nominal": "5", "found": ["5.00001"], "at": at} for at in ats]
        made = CALIBRATIONS.create(metrologist, work | {"tests": [test | {"points": points}]})
        return api.get(f"/api/v1/calibrations/{made.pk}/").json()

    inside, outside = (own["found"] for own in worked_out({"f": "1 kHz"}, {"f": "15 kHz"})["results"])
    assert (inside["cmc"], float(inside["reported"])) == (9000, 9000)
    assert (outside["cmc"], float(outside["reported"])) == (None, 1600)
    assert "The budget's U depends on f" in str(worked_out({}))
    assert "30000 Hz is outside the budget's band" in str(worked_out({"f": "30 kHz"}))
