"""The unit of a list's bare figures: in their heading, or in a column of units."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from labapp.search import searchable

from ..engine import InputError, quote
from ..engine.units import Unit
from .headings import Column
from .record_headings import FIGURES, NOMINAL, UNIT_OF
from .sheet import Row, SheetError, as_seen, one_line
from .units import NOTHING, read_figure, read_unit

_SHARE = re.compile(
    r"±? ?(%|ppm|per ?cent) ?((?:of )?(?:f\.?s\.?|full[ -]scale|span|range|reading|rdg))", re.IGNORECASE
)
_SMALL = ("uncertainty", "deviation", "drift", "tolerance")  # often in a smaller unit than the nominal's


@dataclass
class Units:
    columns: Mapping[str, list[Column]]
    of_masters: Sequence[Column] = ()  # all the columns, read or not, if it is a list of masters

    @cached_property
    def _own(self) -> dict[str, Column]:
        """The column of units that is headed for a figure, or that follows it where there are several."""
        units, figures = self.columns.get("unit", []), (*FIGURES, "range")
        before = {own.index + 1: name for name in figures for own in self.columns.get(name, ())}
        found: dict[str, Column] = {}
        for column in units:
            heading = searchable(column.heading)
            named = [name for name, words in UNIT_OF.items() if re.match(rf"(?:{words})", heading)]
            if owner := next(iter(named), before.get(column.index) if len(units) > 1 else None):
                found |= dict.fromkeys(("range", "range_from", "range_to") if "range" in owner else [owner], column)
        return found

    @cached_property
    def _shared(self) -> list[Column]:
        """Those that serve the figures with none of their own."""
        taken = [column for name, column in self._own.items() if name in ("tolerance", "resolution", "uncertainty")]
        return [own for own in self.columns.get("unit", ()) if not any(own is other for other in taken)]

    def _beside(self, row: Row, column: Column) -> str:
        serving = [own] if (own := self._own.get(column.meaning)) else self._shared
        stated = {text for own in serving if not NOTHING.fullmatch(text := as_seen(row.at(own.index)))}
        if len(stated) > 1:
            raise InputError("The row has two units, and neither is this figure's own. Write its unit after it.")
        return stated.pop() if stated else ""

    def share(self, row: Row, column: Column) -> str:
        """What a tolerance is a share of, where its heading or its unit is such as `% FS`."""
        texts = column.asides or [self._beside(row, column)]
        found = next(filter(None, (_SHARE.fullmatch(one_line(text)) for text in texts)), None)
        return f"{'ppm' if found[1].lower() == 'ppm' else '%'} {found[2]}" if found else ""

    def stated(self, row: Row, column: Column) -> Unit | None:
        try:
            headed = column.unit()
        except SheetError as error:
            raise InputError(str(error)) from None  # a fault of these cells, and not of the file
        if headed or not (beside := self._beside(row, column)):
            return headed
        unit = read_unit(beside)
        if column.meaning in _SMALL and column.meaning not in self._own:
            self._require_not_the_nominals(row, unit)
        return unit

    @cached_property
    def _nominals(self) -> list[Column]:
        return [
            own
            for own in self.of_masters
            if own.meaning == "value" or (own.meaning != "unit" and re.match(NOMINAL, searchable(own.heading)))
        ]

    @cached_property
    def _in_doubt(self) -> list[Column]:
        """The shared columns of units that may be the nominal's alone. One that follows a small figure is not."""
        after = {own.index + 1 for name in (*_SMALL, "k") for own in self.columns.get(name, ())}
        of_range = self._own.get("range") if self.of_masters else None
        return [own for own in self._shared if own is of_range or (self._nominals and own.index not in after)]

    def _require_not_the_nominals(self, row: Row, unit: Unit) -> None:
        """A U of 0.05 beside `25 | mm` is as likely to be in µm."""
        doubtful = next((own for own in self._in_doubt if not NOTHING.fullmatch(row.at(own.index))), None)
        theirs = [_own_unit(row, own) for own in self._nominals]
        if doubtful and not (theirs and all(own and own.text != unit.text for own in theirs)):
            raise InputError(
                f"It has no unit, and the {quote(unit.text)} in cell {row.place(doubtful.index)} may be only the "
                "nominal's. Write its unit after it or in its heading, or in a column of units to its right."
            )


def _own_unit(row: Row, column: Column) -> Unit | None:
    with suppress(InputError):
        figure = read_figure(row.at(column.index))
        return (figure.unit if figure else None) or column.unit()
    return None
