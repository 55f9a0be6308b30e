"""Settles the columns whose headings leave their meaning open."""

import math
import re

from labapp.search import searchable

from ...engine import InputError
from ...engine.units import Unit, power
from ..confidence import level_in
from ..headings import IGNORED, Column
from ..sheet import Row, SheetError
from ..table import Table
from ..units import NOTHING, read_unit
from ..upload import Question, Upload
from .cells import Cells
from .shapes import Divisor, read_distribution

IS_STANDARD = r"standard|std|stand|^u\b|u\(|ui|σ|type|t[ií]pica"  # a heading that is more than “Uncertainty”
_INVERSE = re.compile(r"1 ?/ ?(?:√|sqrt).*|0?[.,](?:577[0-9]*|58|408[0-9]*|707[0-9]*|289|2887)", re.IGNORECASE)
_WORKED_OUT = ("standard", "contribution", "variance")
_FACTORS = {"divisor": "A divisor", "factor": "A factor that multiplies", "sensitivity": "A sensitivity"}


def _says(column: Column, pattern: str) -> bool:
    return bool(re.search(pattern, column.heading, re.IGNORECASE))


def _settle_name(table: Table, column: Column, upload: Upload) -> None:
    heading, cells = searchable(column.heading), [cell for row in table.rows if (cell := row.at(column.index))]
    are_words = 2 * sum(cell[0].isalpha() for cell in cells) > len(cells)
    if column.meaning == "contribution" and are_words and not table.column("source"):
        column.meaning = "source"
    elif heading in ("factor", "faktor", "facteur", "weight", "weighting"):
        words = f"{column} could be a divisor, a multiplying factor or a sensitivity. Which is it?"
        column.meaning = upload.ask(Question("factor", words, _FACTORS))
    elif column.meaning == "divisor" and (inverse := next(filter(_INVERSE.fullmatch, cells), "")):
        words = f"{column} holds {inverse}, which is what one multiplies by. What is the column?"
        column.meaning = upload.ask(Question("factor", words, _FACTORS))
    elif column.meaning == "vague" and (headed := re.fullmatch(r"u ?(9[59])\b.*", heading)):
        column.asides += (f"{headed[1]} %",)
    elif column.meaning == "count" and not _holds_counts(table, column):
        column.meaning = IGNORED
    elif column.meaning == "standard" and is_expanded(column) and not any(map(table.column, ("estimate", "vague"))):
        column.meaning = "vague"
    elif column.meaning in ("standard", "vague") and re.search(r"\(y\)|\(\|?c_?i? ?[*·×x| ]", heading):
        column.meaning = "contribution"
    elif column.meaning == "vague" and re.match(r"u ?_?i? ?\(x_? ?i?\)", heading):
        column.meaning = "standard"


def settle_names(table: Table, upload: Upload) -> None:
    """What the headings can tell, with at most a glance at the cells."""
    open_columns = [column for column in table.columns if not column.chosen]
    for column in open_columns:
        _settle_name(table, column, upload)
    standards = [column for column in open_columns if column.meaning == "standard"]
    if len(standards) == 2 and not table.column("contribution"):
        standards[1].meaning = "contribution"
    sources = [column for column in open_columns if column.meaning == "source"]
    sources.sort(key=lambda own: (not _says(own, "source|component|contributor"), _says(own, "item|quantit|input")))
    for column in sources[1:]:
        meaning = "id" if _says(column, "item|quantit|input") else "note"
        column.meaning = IGNORED if table.column(meaning) else meaning
    for meaning in ("id", "note", "share"):
        for column in [own for own in open_columns if own.meaning == meaning][1:]:
            column.meaning = IGNORED


def _holds_counts(table: Table, column: Column) -> bool:
    """A first column N that goes 1, 2, 3 only numbers the rows."""
    cells = [cell for row in table.rows if (cell := row.at(column.index)) and not NOTHING.fullmatch(cell)]
    numbers_rows = column is table.columns[0] and cells == [str(own + 1) for own in range(len(cells))]
    return not numbers_rows and all(re.fullmatch(r"[0-9]{1,6}", cell) for cell in cells)


def settle_figures(cells: Cells) -> None:
    table = cells.table
    _settle_contributions(cells)
    vague = [column for column in table.columns if column.meaning == "vague"]
    vague.sort(key=lambda own: not _is_uncertainty(own))
    estimate = None if table.column("estimate") else _estimate_among(cells, vague)
    estimate = None if estimate and estimate in vague and _is_standard_already(cells, estimate) else estimate
    for column in vague:
        column.meaning = "estimate" if column is estimate else IGNORED
    spare = [
        column for column in vague if column.meaning == IGNORED and _is_uncertainty(column) and not is_expanded(column)
    ]
    if spare and not table.column("standard"):
        spare[0].meaning = "standard"
        cells.upload.note(f"{spare[0]} was read as the standard uncertainty.")
    if estimate and estimate not in vague:
        estimate.meaning = "estimate"
        cells.upload.note(f"{estimate} was read as the estimate, since the sheet's own figures follow from it.")
    if table.column("divisor") and not any(table.column(own) for own in ("estimate", "high", "type_a", "type_b")):
        cells.upload.note(
            "The divisors were not applied, since the sheet gives standard uncertainties and no estimates."
        )
    _settle_units(table)


def _is_standard_already(cells: Cells, column: Column) -> bool:
    """As a u is from which every contribution follows with nothing to divide by."""
    is_shaped = any(map(cells.table.column, ("divisor", "distribution", "factor", "confidence", "count", "standard")))
    if is_shaped or not _is_uncertainty(column) or is_expanded(column):
        return False
    return all(follows_from(cells, row, column, 1) for row in cells.lines.contributors)


def _is_uncertainty(column: Column) -> bool:
    return _says(column, r"^u\b|unc|expanded|dev")


def is_expanded(column: Column) -> bool:
    level = level_in(" ".join([column.heading, *column.asides]))
    return _says(column, r"expanded|9[59]") or (level is not None and level.factor() > 1.1)


def _estimate_among(cells: Cells, vague: list[Column]) -> Column | None:
    """In EA-4/02's layout the “estimate” is the input's own value, and its uncertainty does not follow from it."""
    table = cells.table
    checks = [column for column in table.columns if column.meaning in (*_WORKED_OUT, "type_a", "type_b")]
    others = checks or [column for column in vague if _is_uncertainty(column)]
    unknown = [column for column in table.columns if column.meaning == IGNORED and not column.chosen and checks]
    # A column with a strange heading must do more than repeat the standard uncertainties.
    candidates = [*vague, *(unknown[:20] if table.column("divisor") or table.column("distribution") else ())]
    scores = [
        (_rows_that_follow(cells, own, [check for check in others if check is not own]), own) for own in candidates
    ]
    rows = min(len(cells.lines.contributors), 50)
    if any(score > (0 if own in vague and table.column("divisor") else rows / 3) for score, own in scores):
        return max(scores, key=lambda score: score[0])[1]
    groups = [*([own] for own in checks), [own for own in checks if own.meaning not in _WORKED_OUT]]
    has_own_figures = any(
        all(any(cells.number(row, own) is not None for own in group) for row in cells.lines.contributors)
        for group in groups
    )
    if not vague or (has_own_figures and rows > 1):
        return None
    first = vague[0]
    has_divisors = table.column("divisor") or table.column("factor")
    is_shaped = has_divisors or (table.column("distribution") and not _says(first, r"^u\b|dev"))
    return first if is_shaped or is_expanded(first) or not _is_uncertainty(first) else None


def _rows_that_follow(cells: Cells, estimate: Column, checks: list[Column]) -> int:
    def follows(row: Row, check: Column) -> bool:
        divisor = _divisor(cells, row)
        may_divide_square = check.meaning == "variance" and cells.text(row, "divisor").isdecimal()
        divisors = (divisor, math.sqrt(divisor)) if may_divide_square else (divisor,)
        return any(_follows(cells, row, estimate, check, own) for own in divisors)

    return sum(any(follows(row, own) for own in checks) for row in cells.lines.contributors[:50])


def follows_from(cells: Cells, row: Row, figure: Column, divisor: float) -> bool:
    """Whether the sheet's own result for the row shows that it divides the figure by this."""
    checks = (own for own in cells.table.columns if own.meaning in _WORKED_OUT and own.index != figure.index)
    return any(cells.number(row, own) and _follows(cells, row, figure, own, divisor) for own in checks)


def _follows(cells: Cells, row: Row, estimate: Column, check: Column, divisor: float) -> bool:
    """Whatever their units' prefixes, and roughly, so that a slip in the sheet does not change how it is read."""
    given, theirs = cells.number(row, estimate), cells.number(row, check)
    slope = float(cells.number(row, cells.table.column("sensitivity")) or 1)
    if not given or not theirs:
        return given == theirs == 0 and bool(cells.table.column("divisor"))
    standard = math.sqrt(abs(theirs)) if check.meaning == "variance" else abs(float(theirs))
    if not standard:
        return False  # too small for a float
    ratios = [abs(float(given)) * factor / divisor / standard for factor in (1, abs(slope))]
    return any(
        1e-30 < ratio < 1e30 and abs(math.log10(ratio) - shift) < 0.03
        for ratio in ratios
        for shift in _shifts(cells, row, estimate, check)
    )


def _shifts(cells: Cells, row: Row, estimate: Column, check: Column) -> list[float]:
    try:
        one, other = (cells.own_figure(row, own).unit or own.unit() for own in (estimate, check))
        one = one or (read_unit(beside) if (beside := cells.text(row, "unit")) else None)
    except InputError:
        return [0.0]
    if not (one and other):
        return [0.0]
    factors = (other.factor, math.sqrt(other.factor)) if check.meaning == "variance" else (other.factor,)
    return [0.0, *(math.log10(own / one.factor) for own in factors)]


def _divisor(cells: Cells, row: Row) -> float:
    try:
        if written := cells.plain(row, "divisor"):
            return Divisor.read(written).value
        if factor := cells.plain(row, "factor"):
            return 1 / Divisor.read(factor).value
        return read_distribution(cells.plain(row, "distribution") or "normal").value or 1.0
    except (InputError, ValueError):
        return 1.0


def _heading_unit(column: Column | None) -> Unit | None:
    try:
        return column.unit() if column else None
    except SheetError:
        return None


def _settle_contributions(cells: Cells) -> None:
    """A “contribution” may also be a share, or a variance."""
    table = cells.table
    base = _heading_unit(table.column("standard"))
    for column in table.columns:
        if column.meaning == "contribution" and not column.chosen:
            unit, rows = _heading_unit(column), cells.lines.contributors
            in_percent = (unit and unit.text == "%") or all(row.at(column.index).endswith("%") for row in rows)
            if in_percent and abs(sum(float(cells.number(row, column) or 0) for row in rows) - 100) < 5:
                column.meaning = IGNORED if table.column("share") else "share"
            elif unit and base and unit.text == power(base, 2).text:
                column.meaning = "variance"


def _settle_units(table: Table) -> None:
    """Of several columns of units, each belongs to the figures on its left."""
    units = [column for column in table.columns if column.meaning == "unit" and not column.chosen]
    for column in units if len(units) > 1 else ():
        owner = next((own.meaning for own in table.columns if own.index == column.index - 1), "")
        meaning = "unit" if owner == "estimate" else f"{owner}_unit"
        column.meaning = meaning if meaning in table.vocabulary.meanings else IGNORED
