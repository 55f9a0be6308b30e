import copy
import json

import pytest

from budgets.engine import BudgetError, evaluate, parse_document
from tests.support import budget, example, readings, refusal, row


def test_all_errors_come_back_together_each_with_its_row_and_field():
    document = budget(row("-1 mm"), row("1 s"), row("1 mm", colour="red"), row("x * 1 mm"), quantities={"x": "1 / 0"})
    with pytest.raises(BudgetError) as caught:
        evaluate(document | {"rounding": {"digits": 3}})
    assert {problem.place.path for problem in caught.value.problems} == {
        ("contributors", 0, "estimate"),
        ("contributors", 1, "estimate"),
        ("contributors", 2, "colour"),
        ("quantities", "x"),
        ("rounding", "digits"),
    }
    assert "Row 2 “Row b” (id b), estimate:" in str(caught.value)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ([], "JSON object"),
        (budget(row("1 mm"), format=2), '"format": 1'),
        (budget(), "no contributors"),
        (budget(row("1 mm"), row("1 mm", id="a")), "unique"),
        (budget(row("1 mm", "rectangular", k=2)), "belongs to a normal"),
        (budget(row("1 mm", k=2, confidence="95 %")), "another way"),
        (budget(row("1 mm", confidence=95)), "95 %"),
        (budget(row("1 mm", k=True)), "Found true"),
        (budget(row("1 mm", dof=float("nan"))), "NaN"),
        (budget(row("1 mm", dof=0)), "above zero"),
        (budget(row("1 mm", averaged=1.5)), "whole number"),
        (budget(row("1 mm", divisor="0")), "above zero"),
        (budget(row("1 mm", of="x")), "no model"),
        (budget(row("1 mm", of="y"), model="x", quantities={"x": "1 mm", "y": "1 mm"}), "does not use"),
        (budget(row("1 %", of="x"), model="x", quantities={"x": "1 mm"}), "0.1 % * x"),
        (budget(row("1 °C", sensitivity="2")), "mm/°C"),
        (budget(readings(["1", "1,5"])), "Reading 2"),
        (budget(readings([1, 2], estimate="1 mm")), "Remove the estimate"),
        (budget(readings([1, 2], of="x"), readings([1, 3], of="x"), model="x"), "Two rows"),
        (
            budget(readings([1, 2]), readings([1, 2, 3]), correlations=[{"between": ["a", "b"], "r": "readings"}]),
            "paired",
        ),
        (budget(row("1 mm"), correlations=[{"between": ["a", "z"], "r": 0.5}]), "No row has the id “z”"),
        (budget(row("1 mm"), coverage={"method": "rules", "probability": "99 %"}), "choose student"),
        (budget(*[row("1 mm")] * 501), "limit is 500"),
        (budget(row("1 mm"), quantities={f"q{n}": "1" for n in range(201)}), "limit is 200"),
        (budget(row("1 mm", note="x" * 1_000_001)), "1 MB"),
    ],
)
def test_refusal(document, words):
    assert words in refusal(document)


def test_at_overrides_a_quantity_and_leaves_the_document_alone():
    document = example("ring-gage-range")
    before = copy.deepcopy(document)
    assert evaluate(document, {"L": "254 mm"}).expanded == pytest.approx(26.2696910272)
    assert document == before
    assert "no quantity named “D”" in refusal(document, {"D": "1 in"})
    assert "at L: The value is a plain number" in refusal(document, {"L": "4"})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_reads_the_same_however_it_was_saved(encoding):
    text = json.dumps(example("plug-gage"), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert parse_document(text.encode(encoding)) == example("plug-gage")


@pytest.mark.parametrize(
    ("data", "words"), [(b'{"k": 1, "k": 2}', "twice"), (b'{\n"k": }', "line 2"), (b"[" * 10**5, "deeply")]
)
def test_bad_json_is_refused_with_the_cause(data, words):
    with pytest.raises(BudgetError, match=words):
        parse_document(data)


def test_digits_past_a_floats_are_kept():
    assert parse_document(b"[1.5, 10000000000.000000001]") == [1.5, "10000000000.000000001"]
