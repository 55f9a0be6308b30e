"""Sorts a table's rows into contributors, totals and mere words."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...engine.errors import quote
from ...engine.shape import MAX_CONTRIBUTORS
from ..sheet import Row, one_line
from ..table import Table
from ..upload import SheetError, Upload
from .shapes import MARK
from .totals import Total, label_of, totals_in
from .vocabulary import FIGURES

_SECTION = re.compile(r"type ([AB])\b.*", re.IGNORECASE)
_SUBTOTAL = re.compile(
    r"sub ?-?total.*|(?:total|combined|sum),? \(?type [AB]\b.*|type [AB] (?:sub)?total.*", re.IGNORECASE
)


@dataclass
class Lines:
    contributors: list[Row] = field(default_factory=list)
    sections: dict[int, str] = field(default_factory=dict)  # a row's number → the type of the heading above it
    totals: list[Total] = field(default_factory=list)
    others: list[Row] = field(default_factory=list)


def sort_lines(table: Table, upload: Upload) -> Lines:
    lines, at = Lines(others=list(table.above[-50:])), table.indexes()
    figures = [column.index for column in table.columns if column.meaning in FIGURES]
    last_figure = max((row.number for row in table.rows if any(row.at(index) for index in figures)), default=0)
    section, closed = "", False
    for row in table.rows:
        name = one_line(row.at(at.get("source")) or row.at(at.get("id")) or row.filled()[0][1])
        described = any(row.at(at.get(own)) for own in ("type", "distribution", "divisor"))
        has_figure = any(row.at(index) for index in figures)
        if total := _total_in(row, at):
            closed |= total in ("combined", "expanded") and bool(lines.contributors)
        elif heading := not has_figure and not described and _SECTION.fullmatch(name):
            section = heading[1].upper()
        elif _SUBTOTAL.fullmatch(name) or (closed and not (described and has_figure)):
            upload.note(f"Row {row.number} {quote(name)} stands with the totals, so it is not a contributor.")
        elif has_figure or described or _lacks_only_its_figure(row, name, at, last_figure):
            lines.contributors.append(row)
            lines.sections[row.number] = section
            if len(lines.contributors) > MAX_CONTRIBUTORS:
                raise SheetError(f"The table has more than {MAX_CONTRIBUTORS} contributors. Merge some.")
            continue
        else:
            upload.note(f"Row {row.number} {quote(name)} has no figures, so it is not a contributor.")
        lines.others.append(row)
    preferred = [at[own] for own in ("contribution", "standard", "variance") if own in at]
    lines.totals = [total for row in lines.others[:200] for total in totals_in(row, preferred[:1])]
    return lines


def _total_in(row: Row, at: Mapping[str, int]) -> str:
    """A master's “Expanded uncertainty” is a contributor, and gives itself away by its other cells."""
    has_estimate = any(row.at(at.get(own)) for own in ("estimate", "vague"))
    if has_estimate and (
        row.at(at.get("type")).upper() in ("A", "B") or all(row.at(at.get(own)) for own in ("distribution", "divisor"))
    ):
        return ""
    if source := row.at(at.get("source")):
        return label_of(source)[0]
    names = (label_of(cell)[0] for column, cell in row.filled() if len(cell) > 1 or column != at.get("distribution"))
    return next(filter(None, names), "")


def _lacks_only_its_figure(row: Row, name: str, at: Mapping[str, int], last_figure: int) -> bool:
    """Words alone may be a heading. But in a table of two columns, that is also how a forgotten figure looks."""
    if MARK.search(name) or (len(row.filled()) > 1 and row.number < last_figure):
        return True
    return len(at) <= 2 and row.number < last_figure and not name.endswith(":")
