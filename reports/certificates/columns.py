"""A table of results as it is frozen and printed, and which columns it has."""

from collections.abc import Sequence
from dataclasses import dataclass

from budgets.engine.points import Test


@dataclass(frozen=True)
class Column:
    key: str  # of the lines
    heading: str
    unit: str = ""
    kind: str = "figure"  # or "words", "limits", "symbol" for a figure with an italic heading, or "outcome"
    on_paper: bool = True


@dataclass(frozen=True)
class Line:
    number: int
    label: str
    readings: str
    outcome: str
    raised_to_cmc: bool
    outside_scope: bool
    nothing_can_pass: bool
    nominal: str = ""
    range: str = ""
    reference: str = ""
    mean: str = ""
    size: str = ""
    error: str = ""
    worst: str = ""
    hysteresis: str = ""
    tolerance: str = ""
    expanded: str = ""
    converted: str = ""  # U in the errors' unit
    error_share: str = ""
    worst_share: str = ""
    expanded_share: str = ""
    k: str = ""
    probability: str = ""
    tur: str = ""
    conformance: str = ""


@dataclass(frozen=True)
class Mark:
    """A line for the chart. All but the nominal is in the errors' unit."""

    nominal: float
    error: float
    expanded: float
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class Table:
    test: int
    series: str
    columns: Sequence[Column]
    lines: Sequence[Line]
    marks: Sequence[Mark]
    unit: str
    error_unit: str
    uncertainty_unit: str


def error_word(test: Test) -> str:
    return "Deviation" if test.is_gage else "Error"


def columns_of(
    test: Test, lines: Sequence[Line], units: Sequence[str], is_a_mean: bool, by_probability: bool
) -> list[Column]:
    """Those that suit what was read, and that some line has a figure for."""
    unit, errors, uncertainty, share = units
    indicates, word = test.reads in ("item", "both"), error_word(test)
    offered = [
        Column("number", "No."),
        Column("label", "Point", kind="words"),
        Column("range", "Range", kind="limits"),
        Column("nominal", "Item set to" if test.reads == "reference" else "Nominal", unit),
        Column("reference", "Reference", unit) if indicates or test.reads == "reference" else None,
        Column("readings", "Readings", kind="words", on_paper=False),
        Column("mean", "Mean reading" if is_a_mean else "Reading", unit) if indicates else None,
        Column("size", "Size", unit),
        Column("error", word, errors),
        Column("worst", f"Worst {word.lower()}", errors),
        Column("hysteresis", "Hysteresis", errors),
        Column("tolerance", "Tolerance", errors, "limits"),
        Column("expanded", "U", uncertainty, "symbol"),
        Column("converted", "U", errors, "symbol"),
        Column("error_share", word, share),
        Column("worst_share", "Worst", share),
        Column("expanded_share", "U", share, "symbol"),
        Column("k", "k", kind="symbol"),
        Column("probability", "Coverage", "%") if by_probability else None,
        Column("tur", "TUR"),
        Column("conformance", "Conforms", "%", "limits", on_paper=False),
        Column("outcome", "Outcome", kind="outcome"),
    ]
    return [column for column in offered if column and any(getattr(line, column.key) for line in lines)]
