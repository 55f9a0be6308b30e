"""Between the worksheet's cells, which are all text, and a calibration's work."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import zip_longest
from typing import Any

from rest_framework.serializers import ValidationError

from budgets.engine import quote
from budgets.engine.points import READS, SERIES
from labapp.errors import RefusalError
from labapp.text import cleaned
from labapp.views.scripts import NOT_OURS, cells, keyed, rows_of_cells

from ..certificates.stated import column_names, columns_of, written_tests
from ..certificates.work import MAX_COLUMNS, MAX_POINTS, MAX_TESTS, TestPointSerializer, TestSerializer, read_work
from ..models.work_content import Plan, Work, WrittenPoint, WrittenTest

Cells = dict[str, str]
SentTests = list[tuple[Cells, list[Cells]]]

_POINT = TestPointSerializer()
_TEST_FIELDS, _POINT_FIELDS = (tuple(own.fields.keys()) for own in (TestSerializer(), _POINT))
_PROCEDURE = ("procedure", "procedure_revision")
_IN_A_TEST = ("budget", "claim", "unit", "quantity")
_BETWEEN_READINGS = re.compile(r"\s+|, ")
_STARTS_A_READING = re.compile(r"[-+−–.0-9]")
_BETWEEN_ITEMS = re.compile(r"\s*(?:[;+]|, )\s*")
_BETWEEN_PAIRS = re.compile(r"\s*(?:;|, )\s*")


def slot(series: str, position: int) -> str:
    """The cell of a point that holds one column's readings."""
    return f"{series}-{position}" if position else series


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{name} = {own}" if own else name for name, own in value.items())
    return " + ".join(value) if isinstance(value, list) else "; ".join(str(value or "").splitlines())


def cells_of(work: Work) -> dict[str, Any]:
    """A single table opens as a test whose `reads` is still to be chosen."""
    return cells_with(work, written_tests(work))


def cells_with(work: Plan, written: Sequence[WrittenTest]) -> dict[str, Any]:
    plain = {name: value for name, value in work.items() if not isinstance(value, list) and name not in _IN_A_TEST}
    tests = []
    for index, test in enumerate(written):
        fixed = READS[test["reads"]].columns if test.get("reads") else ()
        names = list(fixed) or column_names(test)
        own: dict[str, Any] = {name: _text(value) for name, value in test.items() if name not in ("points", "columns")}
        own["columns"] = "" if fixed else ", ".join(filter(None, names))
        at = _sole_at(test["points"])
        own |= {"at_name": at} if at else {}
        rows = [_point_cells(point, names, at) for point in test["points"]]
        own["points"] = keyed(f"test-{index}-point", rows or [{}])
        tests.append(own)
    return {
        "fields": {name: str(value or "") for name, value in plain.items()},
        "masters": keyed("masters", [{"master": str(key)} for key in work["masters"]]),
        "tests": keyed("test", tests),
    }


def _sole_at(points: Sequence[WrittenPoint]) -> str:
    """Where the points give just one quantity, as a rule the frequency, it has a column."""
    given = [pair for point in points for pair in point.get("at", {}).items()]
    names = {name for name, _ in given}
    return str(names.pop()) if len(names) == 1 and all(text for _, text in given) else ""


def _point_cells(point: WrittenPoint, names: list[str], at: str) -> Cells:
    own = {name: _text(value) for name, value in point.items() if name not in SERIES}
    own |= {"at": "", "at_value": point.get("at", {}).get(at, "")} if at else {}
    for series in SERIES:
        for order, column in enumerate(columns_of(point[series])):
            position = names.index(column.name) if column.name in names else order
            has_units = any(not re.fullmatch(r"[-+−.,0-9eE]+|pass|fail", text) for text in column.readings)
            own[slot(series, position)] = ("; " if has_units else " ").join(column.readings)
    return own


def readings_in(text: str) -> list[str]:
    """`16 17 µin` is two readings in µin. A semicolon ends the reach of such a unit."""
    readings = []
    for group in text.split(";"):
        numbers: list[list[str]] = []
        for word in filter(None, _BETWEEN_READINGS.split(group)):
            if numbers and not _STARTS_A_READING.match(word) and _STARTS_A_READING.match(numbers[-1][0]):
                numbers[-1].append(word)
            elif glued := re.fullmatch(r"([-+−]?[0-9.,]+(?:[eE][-+]?[0-9]+)?)((?![eE])[^\d.,].*)", word):
                numbers.append([glued[1], glued[2]])
            else:
                numbers.append([word])
        shared = numbers[-1][1:] if numbers and all(len(own) == 1 for own in numbers[:-1]) else []
        readings += [" ".join(own if len(own) > 1 else own + shared) for own in numbers]
    return readings


def _pairs(text: str) -> dict[str, str]:
    pairs = [[part.strip() for part in own.partition("=")[::2]] for own in _BETWEEN_PAIRS.split(text) if own]
    if len(dict(pairs)) < len(pairs):
        raise RefusalError(f"{quote(text)} gives a name twice. Keep one.")
    return dict(pairs)


def sent_tests(sent: Mapping[str, Any]) -> SentTests:
    """Each test's own cells, and its rows that are not blank."""
    tests = sent.get("tests", [])
    if not isinstance(tests, list) or not all(isinstance(test, dict) for test in tests):
        raise RefusalError(NOT_OURS)
    if len(tests) > MAX_TESTS:
        raise RefusalError(f"There are {len(tests)} tests; the limit is {MAX_TESTS}. Split the work.")
    return [
        (
            cells({name: own for name, own in test.items() if name != "points"}),
            [row for row in rows_of_cells(test, "points") if any((row | {"key": ""}).values())],
        )
        for test in tests
    ]


def work_of(sent: dict[str, Any], tests: SentTests | None = None) -> Work:
    """`tests` is `sent_tests(sent)`, if that is at hand. The points are shared with other calls: change none."""
    tests = sent_tests(sent) if tests is None else tests
    if sum(len(rows) for _, rows in tests) <= MAX_POINTS:
        with suppress(RefusalError, ValidationError):  # checked as a whole below, the refusal says where each fault is
            work = _checked_work(sent, [_test(own, []) for own, _ in tests])
            for test, (own, rows) in zip(work["tests"], tests, strict=False):
                names, at_name = _column_names(own), own.get("at_name", "")
                test["points"] = [_checked_point(tuple(row.items()), names, at_name) for row in rows]
            return work
    return _checked_work(sent, [_test(*own) for own in tests])


@lru_cache(maxsize=4 * MAX_POINTS)
def _checked_point(row: tuple[tuple[str, str], ...], names: tuple[str, ...], at_name: str) -> Any:
    """A keystroke changes one row of perhaps hundreds."""
    return _POINT.run_validation(cleaned(_point(dict(row), names, at_name)))


def _checked_work(sent: dict[str, Any], tests: list[dict[str, Any]]) -> Work:
    fields: dict[str, Any] = cells(sent.get("fields"))
    fields |= {name: fields.get(name) or None for name in ("instrument", "customer", "environment", *_PROCEDURE)}
    fields |= {name: bool(fields.get(name)) for name in ("latest_budget", "adjusted")}
    fields |= {"masters": masters_of(sent), "tests": tests or [{}]}
    return read_work(cleaned(fields))


def masters_of(sent: dict[str, Any]) -> list[str]:
    return [row["master"] for row in rows_of_cells(sent, "masters") if row.get("master")]


def tests_of(sent: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [_test(*own) for own in sent_tests(sent)]


def _test(own: Cells, rows: list[Cells]) -> dict[str, Any]:
    test: dict[str, Any] = {name: own[name] for name in _TEST_FIELDS if own.get(name)}
    if own.get("reads") == "check":  # its cell is then hidden, so a refusal of it could not be mended
        test.pop("fit", None)
    names = _column_names(own)
    return test | {
        "corrected": bool(own.get("corrected")),
        "columns": list(names) if own.get("reads") == "model" else [],
        "sets": _pairs(own.get("sets", "")),
        "points": [_point(row, names, own.get("at_name", "")) for row in rows],
    }


def _column_names(own: Cells) -> tuple[str, ...]:
    """None where the readings are a plain list."""
    if own.get("reads") == "model":
        return tuple(name for name in re.split(r"[\s,;]+", own.get("columns", "")) if name)
    reads = READS.get(own.get("reads", ""))
    return reads.columns if reads and len(reads.columns) > 1 else ()


def _point(row: Cells, names: Sequence[str], at_name: str) -> dict[str, Any]:
    point: dict[str, Any] = {name: row[name] for name in _POINT_FIELDS if row.get(name)}
    for series in SERIES:
        texts = [row.get(slot(series, position)) for position in range(MAX_COLUMNS)]
        runs = [readings_in(cleaned(text)) if text else [] for text in texts]
        # Readings in a column that the test no longer has are kept, and refused by name.
        by_name = {
            name or f"column {position}": run
            for position, (name, run) in enumerate(zip_longest(names[:MAX_COLUMNS], runs), start=1)
            if run
        }
        point[series] = by_name if names or any(runs[1:]) else runs[0]
    stack = [block for block in _BETWEEN_ITEMS.split(row.get("stack", "")) if block]
    at = _pairs(row.get("at", ""))
    if text := row.get("at_value", "").strip():
        if at_name in at:
            raise RefusalError(f"A point gives {quote(at_name)} in its column and under At too. Keep one.")
        at = {at_name: text} | at
    return point | {"stack": stack, "at": at}
