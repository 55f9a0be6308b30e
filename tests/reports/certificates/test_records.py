"""Which records a certificate rests on, and what its authoriser is told of them."""

import math

import pytest

from budgets.services import registers
from labapp.errors import WrongStateError
from reports.services.calibrations import CALIBRATIONS
from tests import records
from tests.support import PASSWORD, row

PLUG = "A plug on a comparator"


def found(shown, work, index=0):
    content = shown(work)
    assert content["problems"] == []
    return content["points"][index]["found"]


def material(user, name, cte, doubt="1 ppm/K"):
    return registers.MATERIALS.save(user, None, {"name": name, "cte": f"{cte} ppm/K", "cte_doubt": doubt})


def test_the_single_table_cautions_that_an_item_with_no_resolution_may_be_a_gage(shown, case):
    content = shown(case(PLUG).as_single_table({"nominal": "0.5", "found": ["0.500016"], "upper": "0.00002"}))
    assert (content["points"][0]["found"]["error"], list(content["cautions"])) == (8e-6, ["gage"])


@pytest.mark.parametrize("single", [False, True])
def test_a_negative_size_does_not_shrink_a_masters_u(shown, case, single):
    meter, point = (
        case("A meter: ranges", instrument={"resolution": "1 µV"}),
        {"nominal": "-10", "found": ["-10.000012"]},
    )
    work = meter.as_single_table(point | {"upper": "1"}) if single else meter.with_test(point)
    assert found(shown, work)["reported"] == "91"  # 2 × √(45² + 1/12), rounded up


def test_work_written_up_later_takes_the_certificate_of_its_day(shown, case, metrologist):
    plug = case(PLUG, master={"days_ago": 1})
    records.calibrate(metrologist, plug.master, "30 µin", days_ago=300, k=2.5, deviation="0.5 in: -3 µin")
    own = found(shown, plug.work)
    assert (own["combined"], own["error"]) == pytest.approx((math.hypot(15, 2), 13e-6))


def test_a_better_certificate_never_lowers_u_below_the_approved_figures(shown, case, metrologist):
    plug = case(PLUG)
    records.calibrate(metrologist, plug.master, "1 µin", days_ago=5, deviation="0.5 in: 1 µin")
    own = found(shown, plug.work)
    assert (own["combined"], own["error"]) == pytest.approx((math.hypot(2, 2), 17e-6))


@pytest.mark.parametrize(
    ("estimate", "cte", "half_width"),
    [
        ("L * 2 K * (doubt + abs(cte - cte_master))", 4.5, 64),
        ("L * 2 K * (doubt + abs(cte - 11.5 ppm/K)) + 0 K * L * cte_master", 23, 100),
        ("L * (2 K * doubt + 0.1 K * abs(cte) + 0 K * cte_master)", 4.5, None),
        ("L * (2 K * doubt + 0 K * cte + 0 K * cte_master)", 11.8, 8),  # within the doubt of the assumed steel
    ],
)
def test_the_items_own_material_goes_in_or_is_refused(shown, case, metrologist, estimate, cte, half_width):
    steel = material(metrologist, "Steel", 11.5)

    def with_thermal_row(document, links):
        document["quantities"] |= dict.fromkeys(["cte", "doubt", "cte_master"], "")
        document["contributors"].append(row(estimate, "rectangular", id="thermal"))
        links["cte"] = {"record": "material", "id": steel.pk, "field": "cte"}
        links["doubt"] = links["cte"] | {"field": "cte_doubt"}
        links["cte_master"] = {"record": "master", "id": links["Um"]["id"], "field": "cte"}
        registers.MASTERS.save(metrologist, links["Um"]["id"], {"material": steel})

    plug = case(
        "Gages read as sizes", instrument={"material": material(metrologist, "Other", cte)}, edit=with_thermal_row
    )
    if half_width:
        assert found(shown, plug.work)["combined"] == pytest.approx(math.sqrt(8 + half_width**2 / 3))
    else:
        assert "assumes “Steel” and has no row for the difference" in shown(plug.work)["problems"][0]


def test_a_typed_budget_cautions_for_an_item_unlike_its_master(shown, case, metrologist):
    plug = case(PLUG, instrument={"material": material(metrologist, "Carbide", 4.5)})
    registers.MASTERS.save(metrologist, plug.master.pk, {"material": material(metrologist, "Steel", 11.5)})
    assert "Confirm that it covers their difference" in shown(plug.work)["cautions"]["material"]


@pytest.mark.parametrize("event", ["retired", "recalibrated", "checked", "recalibrated twice"])
def test_what_befell_any_master_of_the_work_must_be_acknowledged(case, metrologist, quality, event):
    machine = records.master(metrologist, code="ULM", days_ago=30)
    day = str(records.day(-10))
    work = case(PLUG).work | {"masters": [machine.pk], "received_on": day, "calibrated_on": day}
    key = CALIBRATIONS.submit(metrologist, CALIBRATIONS.create(metrologist, work).pk).pk
    if event == "recalibrated twice":  # found good in between
        records.calibrate(metrologist, machine, "6 µin", days_ago=5)
    if event.startswith("recalibrated"):
        records.calibrate(metrologist, machine, "6 µin", found_out_of_tolerance=True)
    else:
        change = {"retired": True} if event == "retired" else {"out_of_tolerance_on": records.day(-1)}
        registers.MASTERS.save(metrologist, machine.pk, change)
    if event == "recalibrated twice":
        assert CALIBRATIONS.approve(quality, key, PASSWORD).state == "issued"
    else:
        with pytest.raises(WrongStateError, match=r"“ULM Gage blocks” (is retired|was next found out of tolerance)"):
            CALIBRATIONS.approve(quality, key, PASSWORD)


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ({"deviation": "0.5 in: 8 µin"}, ""),
        ({"deviation": "0.2 in: -9 µin\n0.5 in: 1 µin"}, "its deviation at 0.2 in is -9 µin, beyond ±8 µin"),
        ({"deviation": "20 ppm * L"}, "its deviation at 0.5 in is"),
        ({"deviation": "", "value": "0.500009 in"}, "its deviation at 0.5 in is"),
    ],
)
def test_a_deviation_beyond_the_tolerance_relied_on_is_a_caution(shown, case, figures, words):
    plug = case(
        PLUG, master=figures | {"tolerance": "8 µin"}, edit=lambda _, links: links["Um"].update(field="tolerance")
    )
    cautions = shown(plug.work)["cautions"]
    assert (len(cautions), words in " ".join(cautions.values())) == (bool(words), True)


@pytest.fixture
def with_comparator(case, metrologist):
    def plug(its_deviation, category, **blocks):
        machine = records.master(metrologist, "2 µin", code="CMP", deviation=its_deviation)

        def edit(document, links):
            document["quantities"]["Uc"] = ""
            document["contributors"].append(row("Uc", id="comparator", k=2, category=category))
            links["Uc"] = {"record": "master", "id": machine.pk, "field": "uncertainty"}

        return case(PLUG, master=blocks, edit=edit)

    return plug


@pytest.mark.parametrize(("deviation", "category"), [("", "reference"), ("1 µin", "reference"), ("1 µin", "other")])
def test_a_comparator_is_traced_and_its_deviation_is_not_the_blocks(shown, with_comparator, deviation, category):
    plug = with_comparator(deviation, category)
    unnamed, named = shown(plug.work), shown(plug.with_test(master=plug.master.pk))
    if category == "other":
        assert unnamed == named
    else:
        assert "several masters" in (unnamed["problems"][0] if deviation else unnamed["cautions"]["master"])
    own = named["points"][0]["found"]
    assert (own["error"], own["combined"]) == pytest.approx((24e-6, 3))
    assert [master["name"] for master in named["masters"]] == ["CMP Gage blocks", "GB Gage blocks"]


def test_a_comparator_is_no_part_of_a_stack_nor_stands_in_for_blocks_with_no_deviation(shown, with_comparator):
    plug = with_comparator("-4 µin", "other", deviation="")
    point = {"nominal": "0.5", "found": ["16 µin"], "stack": ["0.2", "0.3"]}
    assert "“GB Gage blocks” has no deviation" in shown(plug.with_test(point))["problems"][0]
    assert found(shown, plug.with_test(point | {"reference": "0.5"}))["combined"] == pytest.approx(math.hypot(4, 2, 1))


def test_a_point_that_was_not_read_again_after_an_adjustment_is_a_caution(shown, case):
    assert "Point 1: not read again" in shown(case(PLUG).work | {"adjusted": True})["cautions"]["adjusted"]


def test_an_amendment_keeps_the_room_that_its_original_had(case, issue, metrologist, quality):
    room = records.environment(metrologist, name="Bench")

    def with_the_room(document, links):
        document["quantities"]["dT"] = ""
        document["contributors"].append(row("dT * 3 µin/K", id="room"))
        links["dT"] = {"record": "environment", "id": room.pk, "field": "limit"}

    original = issue(case(PLUG, edit=with_the_room).work)
    registers.ENVIRONMENTS.save(metrologist, room.pk, {"limit": 5})
    draft = CALIBRATIONS.amend(metrologist, original.pk, "The condition was wrong.")
    CALIBRATIONS.edit(metrologist, draft.pk, {"work": draft.work | {"condition": "Worn"}})
    changes = CALIBRATIONS.submit(metrologist, draft.pk).frozen["amends"]["changes"]
    assert [change["where"] for change in changes] == ["Condition"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda plug: plug.with_test(tolerence="1 µin"), "tests, 0, tolerence: There is no such field"),
        (lambda plug: plug.work | {"points": [{"nominal": "1"}]}, "each test has its own"),
        (lambda plug: plug.work | {"claim": 5}, "each test has its own"),
        (lambda plug: plug.work | {"tests": plug.with_test(*[{}] * 251)["tests"] * 2}, "the limit is 500"),
    ],
)
def test_work_that_could_be_misread_is_not_stored(api, case, change, words):
    reply = api.post("/api/v1/calibrations/", change(case(PLUG)))
    assert (reply.status_code, words in reply.json()["detail"]) == (400, True)
