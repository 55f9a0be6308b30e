import math

import pytest

from budgets.engine import evaluate
from budgets.engine.errors import InputError
from budgets.examples import load_examples
from budgets.links.ready_rows import READY_ROWS, Assembly
from budgets.links.resolving import resolve
from budgets.links.starters import STARTERS
from budgets.models import Revision
from budgets.services import registers
from budgets.sized import Sized
from tests import records
from tests.support import budget, refusal, row

TABLE = "4 in\t8 µin\nup to 1 in: 3 uin\n"


def through_a_budget(sized, size, unit="µin", **quantities):
    quantities = {"D": size, **quantities}
    return budget(row("abs(x)"), unit=unit, quantities=quantities | {"x": sized.as_formula("D", quantities)})


@pytest.mark.parametrize(
    ("text", "size", "expected"),
    [
        ("5 µin", "1 in", 5),
        ("2 µin + 1 ppm*L", "3 in", 5),
        (TABLE, "25.4 mm", 3),
        (TABLE, "1.01 in", 8),
        ("L²/(1e6 in)", "3 in", 9),
    ],
)
def test_a_figure_by_size(text, size, expected):
    assert evaluate(through_a_budget(Sized(text), size)).combined == pytest.approx(expected)


def test_a_deviation_is_never_taken_from_a_neighbouring_block():
    assert evaluate(through_a_budget(Sized(TABLE, exact=True), "4 in")).combined == pytest.approx(8)
    assert "no line for 2 in" in refusal(through_a_budget(Sized(TABLE, exact=True), "2 in"))


def test_a_records_units_are_not_mistaken_for_the_budgets_names():
    document = through_a_budget(Sized("2/K * 1 mK * L"), "1 in", K="7", mK="9")
    assert evaluate(document).combined == pytest.approx(2000)


@pytest.mark.parametrize(
    "text", ["1 in: 2 µin\n1 in: 3 µin", "1 in: 2 µin\n2 in: 3 s", "1 in: -2 µin", "-1 µin", "2 * x", "1 in\n2"]
)
def test_a_bad_figure_is_refused(text):
    with pytest.raises(InputError):
        Sized(text).check()


def test_a_set_too_large_for_one_formula_still_gives_the_block_in_use(metrologist):
    table = "\n".join(f"{1 + n / 1000:.3f} mm: -{n / 1000:.3f} µm" for n in range(150))
    link = {
        "record": "master",
        "id": records.master(metrologist, deviation=table).pk,
        "field": "deviation",
        "size": "L",
    }
    document = budget(row("1 µm"), unit="µm", model="d", quantities={"L": "1.120 mm", "d": ""})
    assert resolve(document, {"quantities": {"d": link}}).examination.result.value == pytest.approx(-0.12)


@pytest.mark.parametrize(("control", "divisor"), [("on-off", 2), ("continuous", 6), ("unknown", 3)])
def test_the_cte_row_follows_the_room_as_differences(metrologist, control, divisor):
    room = records.environment(metrologist, scale="°F", nominal=68, limit=3, thermometer=0.6, control=control)
    steel = registers.MATERIALS.save(metrologist, None, {"name": "Steel", "cte": "11.5e-6/K", "cte_doubt": "1e-6/K"})
    assembly = Assembly(budget(unit="µm", quantities={"L": "1 m"}), {"environment": room.pk, "material": steel.pk})
    assembly.add_row("cte")
    assert resolve(assembly.document, assembly.links).examination.result.combined == pytest.approx(
        2 / math.sqrt(divisor)
    )


def test_a_stack_combines_by_rss(metrologist):
    blocks = records.master(metrologist, tolerance="1 in: 3 µin\n2 in: 4 µin")
    assembly = Assembly(budget(unit="µin"), {"master": blocks.pk})
    assembly.add_row("master-tolerance", ("1 in", "2 in"))
    assert resolve(assembly.document, assembly.links).examination.result.combined == pytest.approx(5 / math.sqrt(3))


def test_a_stacks_certified_uncertainties_add_up(metrologist):
    assembly = Assembly(budget(unit="µin"), {"master": records.master(metrologist, "1 in: 3 µin\n2 in: 5 µin").pk})
    assembly.add_row("master-certificate", ("1 in", "2 in"))
    assert resolve(assembly.document, assembly.links).examination.result.combined == pytest.approx(4)


def test_a_row_takes_k_and_dof_from_the_certificate(metrologist):
    revision = records.linked_budget(metrologist, records.master(metrologist, k=3, dof=9), row("0 µin")).latest
    result = evaluate(revision.document)
    assert (result.combined, result.dof) == pytest.approx((2, 9))


def test_a_field_that_the_record_lacks_is_an_error_at_its_quantity(metrologist):
    assembly = Assembly(budget(unit="µin"), {"master": records.master(metrologist).pk})
    assembly.add_row("drift")
    (problem,) = resolve(assembly.document, assembly.links).examination.problems
    assert (problem.place.path, "no drift on record" in problem.message) == (("quantities", "drift"), True)


@pytest.mark.parametrize("name", ["ring-gage-half-inch", "micrometer-1-inch-repeatability"])
def test_the_demos_linked_budgets_give_the_published_figures(demo, name):
    case = load_examples()[name]
    revision = Revision.objects.get(title=case.document["title"])
    assert revision.links["quantities"]
    for figure in ("combined", "dof", "k", "expanded"):
        assert revision.frozen["result"][figure] == pytest.approx(case.expected[figure], rel=1e-9)


@pytest.mark.parametrize("name", STARTERS)
def test_each_starter_gives_a_whole_budget(name, metrologist, pages):
    steel = registers.MATERIALS.save(metrologist, None, {"name": "Steel", "cte": "11.5e-6/K", "cte_doubt": "1e-6/K"})
    chosen = {
        "master": records.master(metrologist, tolerance="5 µin").pk,
        "instrument": records.instrument(metrologist, resolution="0.1 arcsec" if name == "sine-plate" else "1 µin").pk,
        "environment": records.environment(metrologist).pk,
        "material": steel.pk,
    }
    pages.post(
        f"/budgets/starters/{name}/",
        chosen | {key: asked.suggested for key, asked in STARTERS[name].questions().items()},
    )
    revision = Revision.objects.get()
    assert evaluate(revision.document).expanded > 0
    assert {"master", "instrument", "environment"} <= set(revision.dependencies.values_list("kind", flat=True))


@pytest.mark.parametrize("key", READY_ROWS)
def test_the_editor_offers_each_ready_row(demo, pages_as, key):
    sent = {"fields": {}, "choice": {"what": key, "master": "1", "instrument": "1", "environment": "1"}}
    reply = pages_as(demo["metrologist"]).post("/budgets/from-records/", sent, content_type="application/json").json()
    assert reply["contributors"][0]["source"] == READY_ROWS[key].source


def test_the_api_keeps_links_and_will_not_drop_a_figure_typed_over_one(api, metrologist):
    url = f"/api/v1/budgets/{records.linked_budget(metrologist, records.master(metrologist)).pk}/"
    read = api.get(url).json()
    assert api.put(url, {"document": read["document"]}).json()["links"] == read["links"]
    read["document"]["quantities"]["U"] = "1 µin"
    assert "comes from a master" in api.put(url, {"document": read["document"]}).json()["detail"]
    assert (
        api.put(url, {"document": read["document"], "links": {"quantities": {"U": {"record": []}}}}).status_code == 400
    )


def test_one_master_in_two_rows_is_a_finding(metrologist):
    assembly = Assembly(budget(unit="µin", quantities={"L": "1 in"}), {"master": records.master(metrologist).pk})
    for source in ("Zero setting", "Span setting"):
        assembly.add_row("master-certificate", source=source)
    assert [finding.code for finding in resolve(assembly.document, assembly.links).review.findings] == ["shared-master"]
