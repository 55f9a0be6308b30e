"""How a calibration's work differs from its procedure, in the words that the certificate prints."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import TypeVar

from ..certificates.work import RULE_NAMES
from ..models.work_content import Plan, WrittenPoint, WrittenTest

T = TypeVar("T")

_OF_A_TEST = {
    "reads": "what is read",
    "gives": "what the model gives",
    "quantity": "the budget's size",
    "unit": "the unit",
    "tolerance": "the tolerance",
    "tolerance_source": "the tolerance's source",
    "resolution": "the resolution",
    "range": "the range",
    "rule": "the decision rule",
    "r": "the guard band",
    "report_in": "the printed unit",
    "scatter": "the scatter",
    "series": "the series",
    "judge": "what is judged",
    "id": "its id",
    "sets": "what is set in the budget",
}
# Their ids would mean nothing to a customer.
_CHOSEN = {
    "budget": "another uncertainty budget was used, or none",
    "claim": "another claim of the scope was used, or none",
    "master": "it was compared with another standard",
    "corrected": "the readings' corrections were taken otherwise",
}
# A point's readings and serial are of the day, and so is a reference that the procedure leaves open.
_OF_A_POINT = {
    "tolerance": "the tolerance",
    "lower": "the lower limit",
    "upper": "the upper limit",
    "resolution": "the resolution",
    "stack": "the stack",
    "reference": "the reference",
}
_MOST_NAMED = 10


def departures(work: Plan, procedure: Plan) -> list[str]:
    found = []
    if _same(work["method"]) != _same(procedure["method"]):
        found.append(f"The procedure's method is: {procedure['method'].rstrip('.')}.")
    if work["rule"] != procedure["rule"]:
        found.append(f"The decision rule was {RULE_NAMES[work['rule']]}, not {RULE_NAMES[procedure['rule']]}.")
    if _uses_its_guard_band(work) and _same(work["r"] or "1") != _same(procedure["r"] or "1"):
        found.append(f"The guard band was {work['r'] or 1} × U, not {procedure['r'] or 1} × U.")
    if missing := len(set(procedure["masters"]) - set(work["masters"])):
        found.append(f"The work does not cite {missing} of the standards that the procedure names.")
    if procedure["environment"] and work["environment"] != procedure["environment"]:
        found.append("The conditions were not judged against the procedure's environment spec.")
    done, planned = (_by_identity(own.get("tests", ()), lambda test: _same(test["name"])) for own in (work, procedure))
    found += [f"Test {_title(planned, key)} was left out." for key in planned if key not in done]
    found += [f"Test {_title(done, key)} was added." for key in done if key not in planned]
    for key in (key for key in done if key in planned):
        if changes := list(_of_a_test(done[key], planned[key])):
            found.append(f"In test {_title(done, key)}, {'; '.join(changes)}.")
    return found


def _uses_its_guard_band(work: Plan) -> bool:
    """A test with a rule of its own takes the calibration's guard band, unless it has that too."""
    rules = [work["rule"], *(test.get("rule") for test in work.get("tests", ()) if not test.get("r"))]
    return any(rule in ("guarded", "non-binary") for rule in rules)


def _title(tests: Mapping[object, WrittenTest], key: object) -> str:
    return f"“{tests[key]['name']}”" if tests[key]["name"] else str(list(tests).index(key) + 1)


def _by_identity(entries: Sequence[T], identity: Callable[[T], object]) -> dict[object, T]:
    """A second one of the same identity is another."""
    seen, keyed = Counter[object](), dict[object, T]()
    for entry in entries:
        seen[own := identity(entry)] += 1
        keyed[own, seen[own]] = entry
    return keyed


def _words(value: object) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{name} = {own}" for name, own in sorted(value.items()))
    text = " + ".join(value) if isinstance(value, list) else str(value or "")
    return "; ".join(" ".join(line.split()) for line in text.splitlines() if line.strip())


def _same(value: object) -> object:
    """1.0 is the nominal 1."""
    words = _words(value)
    with suppress(InvalidOperation):
        if (number := Decimal(words)).is_finite():
            return number
    return words


def _changed(names: Mapping[str, str], done: Mapping[str, object], planned: Mapping[str, object]) -> Iterator[str]:
    for name, words in names.items():
        if _same(done.get(name)) != _same(planned.get(name)) and (name != "reference" or planned.get(name)):
            now, then = (_words(own.get(name)) or "as usual" for own in (done, planned))
            yield f"{words} was {now}, not {then}"


def _of_a_test(done: WrittenTest, planned: WrittenTest) -> Iterator[str]:
    yield from _changed(_OF_A_TEST, done, planned)
    yield from (words for name, words in _CHOSEN.items() if done.get(name) != planned.get(name))
    if done.get("fit") != planned.get("fit"):
        now, then = (f"of degree {own['fit']}" if own.get("fit") else "none" for own in (done, planned))
        yield f"the fitted curve was {now}, where the procedure has {then.replace('of', 'one of')}"
    read, listed = (_by_identity(own["points"], _identity) for own in (done, planned))
    for points, others, how, unit in (
        (listed, read, "left out", planned["unit"]),
        (read, listed, "added", done["unit"]),
    ):
        if names := [_name(point, unit) for key, point in points.items() if key not in others]:
            more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
            yield f"{', '.join(names[:_MOST_NAMED])}{more} {'was' if len(names) == 1 else 'were'} {how}"
    shared = [key for key in read if key in listed]
    if shared != [key for key in listed if key in read]:
        yield "the points were taken in another order"
    for key in shared:
        name = _name(read[key], done["unit"])
        yield from (f"at {name} {words}" for words in _changed(_OF_A_POINT, read[key], listed[key]))


def _identity(point: WrittenPoint) -> object:
    return tuple(_same(point.get(name)) for name in ("label", "nominal", "range", "at"))


def _name(point: WrittenPoint, unit: str) -> str:
    nominal = point["nominal"] + f" {unit}" * (isinstance(_same(point["nominal"]), Decimal) and unit not in ("", "1"))
    where = [*point.get("at", {}).values(), *[f"{point['range']} range"] * bool(point["range"])]
    name = " ".join(filter(None, [point["label"] and f"“{point['label']}”", nominal])) or "a point"
    return f"{name} ({', '.join(where)})" if where else name
