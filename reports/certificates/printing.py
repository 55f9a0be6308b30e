"""A calibration's results as its certificate prints them. Frozen, they no longer depend on this code."""

from collections.abc import Sequence
from dataclasses import dataclass

from budgets.engine.points import SERIES

from . import wording
from .assessed import AssessedTest, Assessment
from .columns import Table
from .tables import Entry, is_accredited, table

_FOOTNOTES = {
    "tur": "TUR is the width of the tolerance divided by 2U.",
    "outside_scope": "* Outside the laboratory’s scope: this result is not accredited.",
    "raised_to_cmc": "† The evaluated uncertainty is smaller than the laboratory’s CMC, so the CMC is reported.",
    "nothing_can_pass": "‡ The guard bands meet, so no result could pass at this point.",
}
_FEWEST_PLOTTED = 3


@dataclass(frozen=True)
class Section:
    """What surrounds one test's tables."""

    heading: str
    notes: Sequence[str]
    has_chart: bool


@dataclass(frozen=True)
class Printed:
    sections: Sequence[Section]
    tables: Sequence[Table]
    footnotes: Sequence[str]
    accredited: bool
    statement: str
    rules: Sequence[str]
    conformity: Sequence[tuple[str, str]]
    adjustment: str


def printed(found: Assessment) -> Printed:
    points = [point for own in found.tests for point in own.points if point]
    measured = [own for point in points for own in point.measured().values()]
    uncertainties = [own.uncertainty for own in measured if own.uncertainty]
    has_claim, by_probability = (
        any(own.claim for own in found.tests),
        len({own.probability for own in uncertainties}) > 1,
    )
    sections, tables, counted = [], list[Table](), 0
    for own in found.tests:
        entries = {series: _entries(own, series, counted) for series in SERIES}
        made = [
            table(own.test, own.stated.index, series, entries, has_claim, by_probability)
            for series in SERIES
            if entries[series]
        ]
        heading = own.stated.name or ("Results" if len(found.tests) == 1 else own.stated.title)
        sections.append(_section(own, heading, made))
        tables += made
        counted += len(own.points)
    lines = [line for own in tables for line in own.lines]
    return Printed(
        sections=sections,
        tables=tables,
        footnotes=[words for name, words in _FOOTNOTES.items() if any(getattr(line, name) for line in lines)],
        accredited=any(map(is_accredited, measured)),
        statement=wording.uncertainty_statement(uncertainties),
        rules=wording.rules(found.tests),
        conformity=wording.conformity(points),
        adjustment=wording.adjustment(found.work.get("adjusted", False), points),
    )


def _entries(own: AssessedTest, series: str, counted: int) -> list[Entry]:
    return [
        Entry(number, stated, point, point.measured()[series])
        for number, (stated, point) in enumerate(zip(own.test.points, own.points, strict=True), start=counted + 1)
        if point and series in point.measured()
    ]


def _section(own: AssessedTest, heading: str, tables: Sequence[Table]) -> Section:
    if not tables:
        return Section(heading, [], False)
    shares = next((column.unit for column in tables[0].columns if column.key == "error_share"), "")
    nominals = {mark.nominal for made in tables for mark in made.marks}
    # On one linear axis a meter's low ranges would all lie on top of each other.
    is_one_range = len({point.resolution for point in own.points if point}) == 1
    return Section(
        heading, wording.notes(own, shares), bool(own.budget) and is_one_range and len(nominals) >= _FEWEST_PLOTTED
    )
