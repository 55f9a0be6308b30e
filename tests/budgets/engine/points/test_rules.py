import math

import pytest
from scipy import stats

from budgets.engine import points
from tests.support import row

from .bench import document, point, repeatability, resolution, result, results, stated

PLAIN = document(row("1 µm"))
BAR = document(
    repeatability("1 µm", of="X"), row("0.1 °C", of="t"), unit="mm", uncertainty_unit="µm",
    quantities={"X": "100 mm", "t": "20.1 °C"}, model="X - X * 1e-5/K * (t - 20 °C)",
)  # fmt: skip
MODEL = {"reads": "model", "gives": "size"}


def combined(found):
    return found.found.uncertainty.combined


@pytest.mark.parametrize(
    ("reads", "reading", "tolerance", "outcome"),
    [
        ("size", "10.003", "≤ 10.003 mm", "pass"),
        ("size", "10.0031", "≤ 10.003 mm", "fail"),
        ("item", "9.9", "≥ 9.9 mm", "pass"),
        ("item", "9.899", "≥ 9.9 mm", "fail"),
        ("reference", "9.898", "≥ 9.9 mm", "pass"),  # the standard reads 2 µm low
        ("reference", "9.897", "≥ 9.9 mm", "fail"),
        ("difference", "1 µm", "10.003 max", "pass"),
        ("difference", "1.1 µm", "10.003 max", "fail"),
    ],
)
def test_a_one_sided_tolerance_limits_the_value_read(reads, reading, tolerance, outcome):
    found = result(PLAIN, point(10, [reading]), reads=reads, tolerance=tolerance, deviation="2 µm", rule="simple")
    assert found.found.outcome == outcome


def test_a_models_value_exactly_on_a_limit_passes():
    stated_point = point(100, {"X": ["100.002"], "t": ["20 °C"]})
    assert result(BAR, stated_point, **MODEL, tolerance="2 µm", rule="simple").found.outcome == "pass"


def test_each_reading_of_a_model_can_be_judged():
    readings = point(100, {"X": ["100.001", "100.001"], "t": ["68 °F", "22 °C"]})
    found = result(BAR, readings, **MODEL, judge="each", tolerance="+2 µm / -0.5 µm", rule="simple").found
    assert (float(found.worst), found.outcome) == (pytest.approx(0.001 - 100.001 * 2e-5), "fail")


def test_a_columns_scatter_goes_through_its_sensitivity():
    found = result(BAR, point(100, {"X": ["100"], "t": ["19 °C", "21 °C"]}), **MODEL)
    assert combined(found) == pytest.approx(math.sqrt(1 + 0.1**2 + 1))  # s/√n is 1 K, at 1 µm/K


def test_a_temperature_that_is_neither_read_nor_set_is_a_doubt():
    (doubt,) = result(BAR, point(100, {"X": ["100"]}), **MODEL).doubts
    assert "t = 20.1 °C" in doubt.message


def test_a_repeatability_of_another_kind_is_never_replaced():
    source = document(repeatability("1 K", sensitivity="1 µm/K"))
    assert combined(result(source, point(10, ["9.998", "10.002"]), reads="size")) == pytest.approx(math.hypot(1, 2))


@pytest.mark.parametrize(
    ("settings", "count", "expected"),
    [({"undeclared": True}, 1, 3), ({"undeclared": True}, 36, 0.5), ({"corrected": True}, 1, 3)],
)
def test_a_repeatability_of_an_input_is_not_averaged_over_readings_that_were_never_taken(settings, count, expected):
    own = repeatability("3 µm", of="d", averaged=9, device=True)
    source = document(own, unit="mm", uncertainty_unit="µm", model="d - L", quantities={"d": "L"})
    assert combined(result(source, point(10, ["10.000"] * count), **settings)) == pytest.approx(expected)


def test_an_uncategorised_mean_of_more_readings_is_a_doubt():
    source = document(row("3 µm", type="A", dof=8, averaged=9))
    doubts = [result(source, point(10, ["10"] * count), reads="size").doubts for count in (1, 9)]
    assert [[doubt.code for doubt in own] for own in doubts] == [["averaged"], []]


def test_a_budget_in_per_cent_is_relative_beside_readings_that_are_ratios_too():
    source = document(row("0.01 %"), unit="%", low="0.1 mV/V", high="3 mV/V")
    own = result(source, point(2, ["2.0010"]), unit="mV/V", resolution="0.0001").found.uncertainty
    assert (own.combined, float(own.expanded)) == pytest.approx((math.hypot(0.01, 0.005 / math.sqrt(12)), 0.00021 * 2))


def test_zero_needs_no_line_in_a_table_of_blocks():
    assert result(PLAIN, point(0, ["0.001"]), deviation="5 mm: 1 µm").found.error == pytest.approx(0.001)


def test_a_stack_is_summed_through_a_name_for_the_size_and_no_fact_replaces_a_masters_figure():
    source = document(row("U"), quantities={"D": "L", "U": "2 µm"})
    settings = {"reads": "size", "linked": [points.Linked("U", "uncertainty", "D", of_reference=True)]}
    assert combined(result(source, point(10, ["10"], stack=("4", "6")), **settings)) == pytest.approx(4)
    assert "comes from a record" in result(source, point(10, ["10"]), **settings, sets=(("U", "spread"),)).message


def test_hysteresis_that_sets_a_quantity_is_not_added_again():
    source = document(row("1 µm"), row("h", "rectangular"), quantities={"h": "0 µm"})
    found = result(source, point(10, ["9.997", "10.003"]), series="up-down", sets=(("h", "hysteresis"),))
    assert combined(found) == pytest.approx(math.sqrt(1 + 36 / 3))


def test_at_sets_another_quantity_of_the_budget():
    source = document(row("step(f, 1 kHz, 1 µm, 10 kHz, 5 µm)"), quantities={"f": "50 Hz"})
    assert combined(result(source, point(10, ["10"], at=(("f", "2 kHz"),)))) == pytest.approx(5)


def test_an_items_tables_follow_the_range_that_it_was_on():
    item = {"resolution": "6 mm: 1 µm\n60 mm: 10 µm", "tolerance": "6 mm: 2 counts\n60 mm: 0.1 % of range"}
    auto, held = results(stated(PLAIN, point(1, ["1.000"]), point(1, ["1.00"], range="60 mm"), rule="simple"), **item)
    assert [float(own.tolerance.upper) for own in (auto, held)] == [0.002, 0.06]
    assert [combined(auto), combined(held)] == pytest.approx([math.sqrt(1 + step**2 / 12) for step in (1, 10)])


def test_a_gage_gets_no_row_for_a_resolution():
    assert combined(results(stated(PLAIN, point(0, ["0.0003"]), reads="size"), resolution="10 µm")[0]) == 1


def test_points_pool_only_with_those_of_their_own_resolution():
    own = [point(1, ["0.998", "1.002"]), point(2, ["2", "2"]), point(50, ["50", "50"], resolution="2 µm")]
    found = results(stated(PLAIN, *own, scatter="pooled", resolution="1 µm"))
    assert list(map(combined, found)) == pytest.approx([math.sqrt(1 + 1 / 12 + 2)] * 2 + [math.sqrt(1 + 4 / 12)])


def test_each_block_of_a_stack_is_a_rectangle_of_its_own():
    source = document(row("T", "rectangular"), quantities={"T": "step(L, 10 mm, 1 µm, 100 mm, 2 µm)"})
    linked = [points.Linked("T", "tolerance", "L", of_reference=True)]
    found = result(source, point(30, ["30"], stack=("9", "10", "11 mm")), reads="size", linked=linked)
    assert combined(found) == pytest.approx(math.sqrt(6 / 3))
    assert found.found.uncertainty.k == 2  # as one rectangle it would be 1.65


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (PLAIN, stats.norm.cdf(1)),
        (document(row("1 µm", dof=3)), stats.t.cdf(1 / (3.2 / stats.t.ppf(0.975, 3)), 3)),
        (document(row("2 µm", "rectangular")), 0.5 + 1 / (2.0 / 1.65 * math.sqrt(3)) / 2),
    ],
)
def test_conformance_uses_the_distribution_behind_k(source, expected):
    found = result(source, point(10, ["10.000"], upper="1 µm"), reads="size", rule="simple").found
    assert found.conformity.conformance == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("k", "stated_k", "probability"), [(3, 3, 0.997), (2.58, 2.58, 0.99), (1, 1.96, 0.95)])
def test_every_k_has_a_probability(k, stated_k, probability):
    own = result(PLAIN | {"coverage": {"method": "fixed", "k": k}}, point(10, ["10"])).found.uncertainty
    assert (own.k, own.probability) == pytest.approx((stated_k, probability), abs=1e-4)


@pytest.mark.parametrize(
    ("source", "own", "settings", "field", "words"),
    [
        (PLAIN, point(1, ["1"]), {"reads": ""}, "reads", "Say what is read"),
        (PLAIN, point(1, ["1"]), MODEL, "reads", "has no model"),
        (BAR, point(100, {"X": ["1"]}), {"reads": "model"}, "gives", "size or its error"),
        (BAR, point(100, ["100"]), MODEL, "found", "It uses: X, t"),
        (BAR, point(100, {"X": ["100"], "t": ["20"]}), MODEL, "found", "not in °C"),
        (BAR, point(100, {"X": ["100"]}), MODEL | {"sets": (("t", "rep.s"),)}, "sets", "No earlier test"),
        (BAR, point(100, {"X": ["100"]}), MODEL | {"sets": (("T", "temperature"),)}, "sets", "Did you mean “t”"),
        (PLAIN, point(1, ["1"]), {"reads": "both"}, "found", "“item” and “reference”"),
        (PLAIN, point(1, {"item": [1, 1], "reference": [1]}), {"reads": "both"}, "found", "cannot be paired"),
        (PLAIN, point(1, ["1"]), {"series": "up-down"}, "found", "each direction"),
        (PLAIN, point(1, ["1 V"]), {}, "found", "not in mm"),
        (PLAIN, point(1), {}, "found", "no reading"),
        (PLAIN, point(10, ["10.002"]), {"reads": "difference"}, "found", "make its size 20.002 mm"),
        (PLAIN, point(10, ["2 µm"]), {"reads": "size"}, "found", "what the test reads"),
        (PLAIN, point(10, ["10"], stack=("4", "5")), {}, "stack", "add up to 9 mm"),
        (PLAIN, point(10, ["10"], stack=("4", "6")), {}, "stack", "cannot follow a stack"),
        (PLAIN, point(10, ["10"], range="1 mm"), {}, "range", "cannot be read on the range"),
        (PLAIN, point(10, ["10"], tolerance="≥ -5 µm"), {}, "tolerance", "limit of error"),
        (PLAIN, point(10, ["10"], tolerance="+9.99/+10.01 mm"), {}, "tolerance", "limits of size"),
        (PLAIN, point(10, ["10"], upper="10.002"), {}, "lower", "limits of size"),
        (PLAIN, point(10, ["10"]), {"rule": "simple"}, "tolerance", "needs a tolerance"),
        (PLAIN, point(10, ["10"]), {"unit": "V"}, "unit", "but the budget's U is in µm"),
        (PLAIN, point(10, ["10"]), {"deviation": "5 mm: 1 µm"}, "reference", "no line for 10 mm"),
        (document(row("1 %"), unit="%"), point(0, ["0"]), {}, "nominal", "nothing at zero"),
        (document(resolution("1 µm")), point(1, ["1"]), {}, "resolution", "needs the item's resolution"),
        (None, point("", ["ok"], label="Display"), {"reads": "check"}, "found", "Write pass or fail"),
    ],
)
def test_what_would_be_a_guess_is_refused_at_its_field(source, own, settings, field, words):
    refusal = result(source, own, **settings)
    assert (refusal.field, words in refusal.message) == (field, True), refusal


def test_a_range_of_temperatures_cannot_set_a_quantity():
    test = stated(BAR, point(100, {"X": ["100"]}), **MODEL, sets=(("t", "temperature"),))
    assert "needs one figure" in results(test, temperature="(20 to 21) °C")[0].message
