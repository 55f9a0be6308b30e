"""Student's t is from GUM table G.2, and the trapezoid's k from EA-4/02 S10."""

import math

import pytest

from budgets.engine import evaluate
from tests.support import budget, readings, refusal, row


@pytest.mark.parametrize(
    ("contributor", "standard", "dof"),
    [
        (row("6 mm", "triangular"), math.sqrt(6), math.inf),
        (row("2 mm", "u-shaped"), math.sqrt(2), math.inf),
        (row("1 mm", "resolution", reliability="25 %"), 1 / math.sqrt(12), 8),
        (row("1.96 mm", confidence="95 %"), 1, math.inf),
        (row("2.571 mm", confidence=0.95, dof=5), 1, 5),
        (row("6 mm", "rectangular", divisor="2 * 1.5"), 2, math.inf),
        (row("6 mm", type="A", dof=29, averaged=4), 3, 29),
        (readings([1, 2, 3]), 1 / math.sqrt(3), 2),
        (readings(["1", "2", "3"], averaged=4), 0.5, 2),
    ],
)
def test_standard_uncertainty(contributor, standard, dof):
    result = evaluate(budget(contributor))
    assert (result.combined, result.dof) == (pytest.approx(standard, rel=2e-4), pytest.approx(dof))


@pytest.mark.parametrize(
    ("rows", "k", "reason"),
    [
        ([row("1 mm", "rectangular", divisor=1), row("0.3 mm")], 1.65, "dominates"),
        ([row("1 mm", "rectangular", divisor=1), row("0.301 mm")], 2, "No rectangular row"),
        ([row("50 mm", "rectangular"), row("25 mm", "rectangular")], 1.83, "trapezoid"),
        ([row("1 mm", "rectangular", common="x"), row("0.1 mm", common="x")], 2, "correlated"),
        ([row("1 mm", dof=29)], 2.045, "29 degrees"),
        ([row("1 mm", dof=30)], 2, "30 or more"),
        ([row("1 mm", dof=7.999999999)], 2.306, "8 degrees"),
        ([row("1 mm", dof=7.9)], 2.365, "7 degrees"),
    ],
)
def test_coverage_rules(rows, k, reason):
    result = evaluate(budget(*rows))
    assert result.k == pytest.approx(k, abs=0.005)
    assert reason in result.k_reason


def test_a_fixed_k_other_than_two_claims_no_probability():
    statement = evaluate(budget(row("1 mm"), coverage={"method": "fixed", "k": 3})).reported.statement
    assert "k = 3" in statement
    assert "%" not in statement


def test_less_than_one_degree_of_freedom_is_refused():
    assert "at least 1 degree" in refusal(budget(row("1 mm", reliability="100 %")))


def test_a_common_source_cancels_in_a_difference():
    rows = row("1 mm", of="x", common="m"), row("1 mm", of="y", common="m"), row("0.5 mm")
    assert evaluate(budget(*rows, model="x - y", quantities={"x": "2 mm", "y": "1 mm"})).combined == pytest.approx(0.5)


def test_a_correlated_group_is_one_term_with_its_smallest_dof():
    rows = row("1 mm", dof=4), row("1 mm", dof=9), row("1 mm", dof=10)
    result = evaluate(budget(*rows, correlations=[{"between": ["a", "b"], "r": 0.5}]))
    assert (result.combined, result.dof) == (pytest.approx(2), pytest.approx(16 / (9 / 4 + 1 / 10)))


def test_a_row_that_lost_to_the_device_counts_without_it():
    result = evaluate(budget(row("4 mm", larger_of="x", device=True), row("3 mm", larger_of="x")))
    assert [(part.counted, part.share) for part in result.contributors] == [(True, 1), (False, 0)]
    assert (result.combined, result.without_device.combined) == (pytest.approx(4), pytest.approx(3))


@pytest.mark.parametrize(
    ("value", "standard", "fields", "reported"),
    [
        ("1.23456 mm", "0.00605 mm", {}, ("1.235", "0.013")),
        ("1.23456 mm", "0.00605 mm", {"rounding": {"mode": "nearest"}}, ("1.235", "0.012")),
        ("1 mm", "0.0625 mm", {"rounding": {"mode": "nearest"}}, ("1.00", "0.13")),
        ("100.15 mm - 100 mm", "0.25 mm", {"rounding": {"digits": 1}}, ("0.2", "0.5")),
        ("-0.001 mm", "0.25 mm", {}, ("0.00", "0.50")),
        ("123456 mm", "610 mm", {}, ("123500", "1300")),
        ("10.0001234 mm", "0.06 µm", {"uncertainty_unit": "µm"}, ("10.00012", "0.12")),
        ("1 mm", "1e-9 mm", {}, ("1.0000000000", "0.0000000020")),
        ("2.5 mm", "0 mm", {}, ("2.5", "0")),
    ],
)
def test_rounding(value, standard, fields, reported):
    found = evaluate(budget(row(standard), model=value, **fields)).reported
    assert (found.value, found.expanded) == reported


def test_digits_that_a_float_does_not_hold_are_never_printed():
    assert "deviation from a nominal" in refusal(budget(row("1e-9 Hz"), unit="Hz", model="1e15 Hz"))
