import json
import math
import random

import GTC
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.engine import BudgetError, evaluate, shape
from budgets.examples import load_examples
from tests.support import budget, row

# Each is safe for any real argument, and is written once for us and once for GTC.
FORMS = [
    ("({0} + {1})", lambda a, b: a + b),
    ("({0} - 2 * {1})", lambda a, b: a - 2 * b),
    ("({0} * {1})", lambda a, b: a * b),
    ("({0} / (2 + sin({1})))", lambda a, b: a / (2 + GTC.sin(b))),
    ("sqrt(1 + {0}^2 + {1}^2)", lambda a, b: GTC.sqrt(1 + a * a + b * b)),
    ("(ln(3 + cos({0})) * exp(atan({1})))", lambda a, b: GTC.log(3 + GTC.cos(a)) * GTC.exp(GTC.atan(b))),
    ("((2 + sin({0}))^cos({1}))", lambda a, b: (2 + GTC.sin(a)) ** GTC.cos(b)),
    ("(asin(sin({0}) / 2) + acos(cos({1}) / 2))", lambda a, b: GTC.asin(GTC.sin(a) / 2) + GTC.acos(GTC.cos(b) / 2)),
    ("(tan(sin({0})) + log10(2 + cos({1})))", lambda a, b: GTC.tan(GTC.sin(a)) + GTC.log10(2 + GTC.cos(b))),
    ("(sec(sin({0})) * cot(2 + sin({1})))", lambda a, b: 1 / GTC.cos(GTC.sin(a)) / GTC.tan(2 + GTC.sin(b))),
    ("(csc(2 + sin({0})) + abs({1} - 99))", lambda a, b: 1 / GTC.sin(2 + GTC.sin(a)) + GTC.magnitude(b - 99)),
]


def random_model(rng, inputs, depth):
    if depth == 0:
        return rng.choice(list(inputs.items()))
    text, function = rng.choice(FORMS)
    (left_text, left), (right_text, right) = (random_model(rng, inputs, rng.randrange(depth)) for _ in range(2))
    return text.format(left_text, right_text), function(left, right)


@pytest.mark.parametrize("seed", range(150))
def test_agrees_with_gtc(seed):
    rng = random.Random(seed)
    correlated = seed % 3 == 0  # GTC defines no dof for correlated inputs with few of them
    stated = {
        name: (rng.uniform(-2, 2), rng.uniform(0.001, 0.1), math.inf if correlated else rng.randint(2, 40))
        for name in "wxyz"
    }
    inputs = {name: GTC.ureal(*figures, independent=not correlated) for name, figures in stated.items()}
    r = rng.uniform(-0.9, 0.9) if correlated else 0
    if correlated:
        GTC.set_correlation(r, inputs["x"], inputs["y"])
    inner_text, inner = random_model(rng, inputs, 2)
    text, expected = random_model(rng, inputs | {"inner": inner}, 3)
    expected += 0.1 * (sum(inputs.values()) + inner)
    document = budget(
        *(row(repr(u), id=name, of=name, dof=None if correlated else dof) for name, (_, u, dof) in stated.items()),
        unit="1",
        model=f"{text} + 0.1 * (w + x + y + z + inner)",
        quantities={"inner": inner_text} | {name: repr(figures[0]) for name, figures in stated.items()},
        correlations=[{"between": ["x", "y"], "r": r}],
    )
    result = evaluate(document)
    assert (result.value, result.combined, result.dof) == pytest.approx((expected.x, expected.u, expected.df), rel=1e-9)


MILLIMETRES = {"mm": 1, "µm": 1e-3, "in": 25.4, "uin": 25.4e-6, "mil": 0.0254, "ft": 304.8}


@pytest.mark.parametrize("seed", range(150))
def test_neither_units_nor_row_order_change_the_result(seed):
    rng = random.Random(seed)
    sizes = [rng.choice([1, 1, 0.3, 0.1, rng.random()]) for _ in range(rng.randint(1, 6))]  # ties on purpose
    extras = [
        {
            "id": f"row{index}",
            "distribution": rng.choice(["normal", "rectangular", "rectangular", "resolution", "u-shaped"]),
            "divisor": rng.choice([None, 1]),
            "dof": rng.choice([None, None, 4, 30]),
            "larger_of": rng.choice([None, None, "x"]),
            "common": rng.choice([None] * 6 + ["y"]),
            "device": rng.random() < 0.2,
        }
        for index in range(len(sizes))
    ]

    def figures():
        unit, *units = (rng.choice(list(MILLIMETRES)) for _ in range(len(sizes) + 1))
        rows = [
            row(f"{size / MILLIMETRES[own]!r} {own}") | extra
            for size, own, extra in zip(sizes, units, extras, strict=True)
        ]
        result = evaluate(budget(*rng.sample(rows, len(rows)), unit=unit))
        without = result.without_device.expanded if result.without_device else 0
        return result.expanded * MILLIMETRES[unit], without * MILLIMETRES[unit], result.k, result.dof

    assert figures() == pytest.approx(figures(), rel=1e-9)


PIECES = [
    *["0", "1", "2.5", "1e308", "1e-320", "9^9", "mm", "in", "°C", "°F", "Δ°C", "deg", "/K", "mm^12", "pi"],
    *["sqrt(", "interp(", "step(", "max(", "tan(", "readings", "exact", "student", "normal"],
    *"-+*/^(),[]²√%°.eKLtdA∞  \0\ud800",
]
TEXT = st.one_of(st.text(max_size=20), st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
JSON = st.recursive(
    st.one_of(TEXT, TEXT, st.none(), st.booleans(), st.integers(), st.floats()),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXT, inner, max_size=2),
    max_leaves=4,
)
DOCUMENTS = [case.document for case in load_examples().values()]


@settings(max_examples=1500)
@given(st.data())
def test_anything_in_any_field_gives_a_result_or_a_budget_error(data):
    document = json.loads(json.dumps(data.draw(st.sampled_from(DOCUMENTS))))
    places = [
        (document, shape.BUDGET),
        *((document.setdefault(name, {}), fields) for name, fields in shape.SECTIONS.items()),
    ]
    places += [(document.setdefault("quantities", {}), [*document["quantities"], "t"])] * 2
    places += [(contributor, shape.CONTRIBUTOR) for contributor in document["contributors"]]
    places += [(pair, shape.CORRELATION) for pair in document.get("correlations", [])]
    for _ in range(data.draw(st.integers(1, 2))):
        target, names = places[data.draw(st.integers(0, len(places) - 1))]
        target[data.draw(st.sampled_from(list(names)))] = data.draw(JSON)
    try:
        answer = json.dumps(evaluate(document).as_dict(), allow_nan=False, ensure_ascii=False)
    except BudgetError as error:
        answer = str(error)
    assert answer.encode()
