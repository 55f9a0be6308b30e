"""What a sheet says of its budget as a whole."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from ...engine.errors import InputError
from ...engine.units import Unit, compatible, multiply, power
from ..sheet import one_line
from ..table import Table
from ..units import read_unit
from ..upload import Question, Upload
from .cells import Cells
from .contributors import SheetRow
from .differences import total_figure
from .totals import coverage_factors, label_of


def stated_unit(cells: Cells, rows: Sequence[SheetRow]) -> Unit | None:
    """The result's: that of the contributions, a stated one, the totals', or else the first row's."""
    table, first = cells.table, next((row for row in rows if row.given), rows[0])
    in_totals = next(_units_of_totals(cells), None)
    of_first = first.given.unit if first.given else None
    if first.slope and first.slope.unit and of_first:
        of_first = multiply(of_first, first.slope.unit)
    with suppress(InputError):
        if table.column("contribution") and (unit := cells.figure(first.row, "contribution").unit):
            return unit
    if (variance := table.column("variance")) and (unit := variance.unit()) and unit.dimension:
        return power(unit, Fraction(1, 2))
    standard = table.column("standard")
    is_inputs_own = first.taken_from == "standard" and first.slope
    heading = standard.unit() if standard and not is_inputs_own else None
    if heading and (in_totals is None or compatible(heading, in_totals)):
        return heading
    return in_totals or of_first or next((row.given.unit for row in rows if row.given and row.given.unit), None)


def _units_of_totals(cells: Cells) -> Iterator[Unit]:
    for total in cells.lines.totals:
        if total.name == "unit":
            yield read_unit(total.text)
        elif total.name in ("combined", "expanded") and (figure := total_figure(cells, total)) and figure.unit:
            yield figure.unit


def coverage(cells: Cells) -> dict[str, Any]:
    figures = (total_figure(cells, total) for total in cells.lines.totals if total.name == "k")
    written = [*(figure.digits for figure in figures if figure), *coverage_factors(cells.lines.others)]
    factors = {float(k.replace(",", ".")): k.replace(",", ".") for k in reversed(written)}
    if not factors:
        return {}
    k = next(iter(factors))
    if len(factors) > 1:
        choices = {text: f"k = {text}" for text in factors.values()}
        k = float(cells.upload.ask(Question("k", "The sheet states more than one coverage factor.", choices)))
    return {"coverage": {"method": "fixed", "k": int(k) if k.is_integer() else k}}


def ids(cells: Cells) -> list[str]:
    written = [one_line(cells.text(row, "id")) for row in cells.lines.contributors]
    taken: list[str] = []
    for position, key in enumerate(written, start=1):
        while not key or key in taken:
            key = f"{key}_{position}" if key or f"row{position}" in written else f"row{position}"
        taken.append(key)
    return taken


def title(table: Table, upload: Upload) -> str:
    lone = (row.filled()[0][1] for row in table.above if len(row.filled()) == 1)
    titles = [one_line(text) for text in lone if not label_of(text)[0] and any(map(str.isalpha, text.strip("`")))]
    return (titles[0] if titles else PurePath(upload.name).stem or table.sheet.name or "Imported budget")[:200]
