import json
from pathlib import Path

import pytest

from budgets.engine import evaluate
from budgets.examples import load_examples
from tests.support import refusal

EXAMPLES = load_examples()
EDGES = json.loads((Path(__file__).parent / "edges.json").read_bytes())


def assert_matches(found, expected):
    for name, wanted in expected.items():
        if name == "contributions":
            assert_matches({row["id"]: row["contribution"] for row in found["contributors"]}, wanted)
        elif isinstance(wanted, dict):
            assert_matches(found[name], wanted)
        elif isinstance(wanted, str | bool | None):
            assert found[name] == wanted, name
        else:
            assert found[name] == pytest.approx(wanted, rel=1e-6, abs=1e-12), name


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "sum-of-rectangles"])
def test_published_example(name):
    expected = {key: value for key, value in EXAMPLES[name].expected.items() if key != "review"}
    assert_matches(evaluate(EXAMPLES[name].document).as_dict(), expected)


def test_sum_of_rectangles_apart_from_its_exact_k():
    case = EXAMPLES["sum-of-rectangles"]
    assert "exact" in refusal(case.document)
    result = evaluate(case.document | {"coverage": None}).as_dict()
    assert_matches(result, {key: case.expected[key] for key in ("combined", "dof", "contributions")})


@pytest.mark.parametrize("edge", EDGES, ids=[edge["document"]["title"] for edge in EDGES])
def test_edge(edge):
    if "refused" in edge:
        assert edge["refused"] in refusal(edge["document"])
    else:
        assert_matches(evaluate(edge["document"]).as_dict(), edge["expected"])
