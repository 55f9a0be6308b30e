"""A calibration's stored work, as typed tests."""

from dataclasses import dataclass, fields
from typing import Any

from budgets.engine import DOCUMENT, Place, quote
from budgets.engine.points import SERIES, Column, Point, Test

from ..models.work_content import Readings, Work, WrittenPoint, WrittenTest


@dataclass(frozen=True)
class StatedTest:
    index: int
    name: str
    budget: int | None
    claim: int | None
    master: int | None
    tolerance_source: str
    test: Test  # with no basis or floor yet
    fit: int | None = None  # the degree of its curve

    @property
    def title(self) -> str:
        return self.name or f"Test {self.index + 1}"

    @property
    def place(self) -> Place:
        named = f" {quote(self.name)}" if self.name else ""
        return DOCUMENT if self.test.undeclared else Place(("tests", self.index), f"Test {self.index + 1}{named}")

    def point_place(self, index: int) -> Place:
        own = self.place
        return Place(
            (*own.path, "points", index), f"{own.label}, point {index + 1}" if own.label else f"Point {index + 1}"
        )


def written_tests(work: Work) -> list[WrittenTest]:
    """The single table counts as a test that does not say what is read."""
    return work.get("tests") or [
        {
            "budget": work["budget"],
            "claim": work["claim"],
            "unit": work["unit"],
            "quantity": work["quantity"],
            "points": work["points"],
        }
    ]


def stated_tests(work: Work) -> list[StatedTest]:
    return [_test(index, written, work) for index, written in enumerate(written_tests(work))]


def _test(index: int, written: WrittenTest, work: Work) -> StatedTest:
    settings: dict[str, Any] = {own.name: value for own in fields(Test) if (value := written.get(own.name))}
    settings |= {"points": tuple(map(_point, written["points"])), "sets": tuple(written.get("sets", {}).items())}
    undeclared = not work.get("tests")
    defaults: dict[str, Any] = {"reads": "item" if undeclared else "", "rule": work["rule"], "r": work["r"] or "1"}
    return StatedTest(
        index,
        written.get("name", ""),
        written["budget"],
        written["claim"],
        written.get("master"),
        written.get("tolerance_source", ""),
        Test(**(defaults | settings), undeclared=undeclared),
        written.get("fit"),
    )


def _point(written: WrittenPoint) -> Point:
    return Point(
        label=written.get("label", ""),
        nominal=written["nominal"],
        found=columns_of(written["found"]),
        left=columns_of(written["left"]),
        tolerance=written.get("tolerance", ""),
        lower=written["lower"],
        upper=written["upper"],
        resolution=written.get("resolution", ""),
        range=written.get("range", ""),
        reference=written["reference"],
        stack=tuple(written.get("stack", ())),
        at=tuple(written.get("at", {}).items()),
        serial=written.get("serial", ""),
    )


def columns_of(readings: Readings) -> tuple[Column, ...]:
    if isinstance(readings, list | tuple):
        return (Column("", tuple(readings)),) if readings else ()
    return tuple(Column(name, tuple(own)) for name, own in readings.items() if own)


def column_names(test: WrittenTest) -> list[str]:
    """Those that it lists, and any other that a point has readings of."""
    read = (column.name for point in test["points"] for series in SERIES for column in columns_of(point[series]))
    return list(dict.fromkeys([*test.get("columns", ()), *read]))
