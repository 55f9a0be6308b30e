"""From frozen results to the cells that a page or a PDF lays out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .charts import errors_chart

SERIES_NAMES = {"found": "As found", "left": "As left"}
_SIGNS = {"number": ("outside_scope", "*"), "expanded": ("raised_to_cmc", "†"), "outcome": ("nothing_can_pass", "‡")}
_CLASSES = {"words": "words", "outcome": "word outcome"}
_KEPT_TOGETHER = 16

Frozen = Mapping[str, Any]


@dataclass(frozen=True)
class Heading:
    text: str
    unit: str
    is_symbol: bool
    css: str


@dataclass(frozen=True)
class Cell:
    text: str
    css: str
    padding: str  # unseen digits, which line the decimal points up
    sign: str
    has_budget: bool


@dataclass(frozen=True)
class Grid:
    caption: str
    series: str
    headings: Sequence[Heading]
    rows: Sequence[tuple[int, Sequence[Cell]]]
    is_short: bool
    is_wide: bool


@dataclass(frozen=True)
class Block:
    grids: Sequence[Grid]
    notes: Sequence[str]
    chart: str


def blocks(printed: Frozen, on_screen: bool) -> Iterator[Block]:
    """One for each test."""
    names_series = any(table["series"] == "left" for table in printed["tables"])
    for index, section in enumerate(printed["sections"]):
        tables = [table for table in printed["tables"] if table["test"] == index]
        grids = [_grid(table, _caption(section["heading"], table, names_series), on_screen) for table in tables]
        if tables:
            yield Block(grids, section["notes"], errors_chart(tables, SERIES_NAMES) if section["has_chart"] else "")


def _caption(heading: str, table: Frozen, names_series: bool) -> str:
    series = SERIES_NAMES[table["series"]].lower()
    return heading if not names_series else f"{heading} {series}" if heading == "Results" else f"{heading}, {series}"


def _grid(table: Frozen, caption: str, on_screen: bool) -> Grid:
    columns, lines = [own for own in table["columns"] if on_screen or own["on_paper"]], table["lines"]
    headings = [
        Heading(own["heading"], own["unit"], own["kind"] == "symbol", _CLASSES.get(own["kind"], "figure"))
        for own in columns
    ]
    cells = [list(_cells(own, lines)) for own in columns]
    rows = [(line["number"], row) for line, row in zip(lines, zip(*cells, strict=True), strict=True)]
    return Grid(caption, table["series"], headings, rows, len(lines) < _KEPT_TOGETHER, len(columns) > 11)


def _cells(column: Frozen, lines: Sequence[Frozen]) -> Iterator[Cell]:
    key, kind = column["key"], column["kind"]
    texts = [str(line[key]) for line in lines]
    decimals = max(len(text.partition(".")[2]) for text in texts) if kind in ("figure", "symbol") else 0
    mark, sign = _SIGNS.get(key, ("", ""))
    for line, text in zip(lines, texts, strict=True):
        own = len(text.partition(".")[2])
        css = (
            _CLASSES.get(kind, "figure")
            + " muted" * (key == "number")
            + " problem" * (kind == "outcome" and "fail" in text)
        )
        yield Cell(
            text.capitalize() if kind == "outcome" else text,
            css,
            ("." if decimals and not own else "") + "0" * (decimals - own),
            sign if line.get(mark) else "",
            key == "expanded",
        )
