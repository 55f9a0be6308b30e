import json
from pathlib import Path

import pytest

from budgets.engine import evaluate, review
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


@pytest.mark.parametrize("name", EXAMPLES)
def test_published_example(name):
    case = EXAMPLES[name]
    expected, reviewed = dict(case.expected), review(case.document).as_dict()
    wanted = dict(expected.pop("review", {"actual_coverage": None}))
    assert_matches(evaluate(case.document).as_dict(), expected)
    assert reviewed["actual_coverage"] == pytest.approx(wanted.pop("actual_coverage"), abs=2e-4)
    assert_matches(reviewed, wanted)


@pytest.mark.parametrize("edge", EDGES, ids=[edge["document"]["title"] for edge in EDGES])
def test_edge(edge):
    if "refused" in edge:
        assert edge["refused"] in refusal(edge["document"])
    else:
        assert_matches(evaluate(edge["document"]).as_dict(), edge["expected"])
