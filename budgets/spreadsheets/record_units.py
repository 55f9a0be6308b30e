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
_NO_SIZE = (*_SMALL, "code", "serial", "certificate_number", "grade", "dof", "calibrated_on", "due_on")
_BARE, _ZERO = re.compile(r"[-+−]?[0-9][0-9.,/ ]*"), re.compile(r"[-+−±]?0[.,]?0*")


@dataclass
class Units:
    columns: Mapping[str, list[Column]]
    of_masters: Sequence[Column] = ()  # all the columns, read or not, if it is a list of masters

    @cached_property
    def _own(self) -> dict[str, Column]:
        """The column of units that is headed for a figure, or that follows it where there are several."""
        units, figures = self.columns.get("unit", []), (*FIGURES, "range")
        before = self._places_after(figures)
        found: dict[str, Column] = {}
        for column in units:
            heading = searchable(column.heading)
            named = [name for name, words in UNIT_OF.items() if re.match(rf"(?:{words})", heading)]
            if owner := next(iter(named), before.get(column.index) if len(units) > 1 else None):
                found |= dict.fromkeys(("range", "range_from", "range_to") if "range" in owner else [owner], column)
        return found

    def _places_after(self, meanings: Sequence[str]) -> dict[int, str]:
        """Where such a figure's unit would stand: next to it, or for U after its k."""
        places = {own.index + 1: name for name in meanings for own in self.columns.get(name, ())}
        ks = (own.index for own in self.columns.get("k", ()) if places.get(own.index) == "uncertainty")
        return places | {index + 1: "uncertainty" for index in ks}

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
        if column.meaning in _SMALL and column.meaning not in self._own and not _ZERO.fullmatch(row.at(column.index)):
            self._require_not_the_nominals(row, unit)
        return unit

    def _nominals(self, row: Row, units: Column) -> list[Column]:
        """The columns that are headed as a master's size, and one of any other figure that these units follow."""
        others = [own for own in self.of_masters if own.meaning not in ("unit", "k")]
        headed = [own for own in others if own.meaning == "value" or re.match(NOMINAL, searchable(own.heading))]
        before = [own for own in others if own.index < units.index][-1:]
        return headed + [
            own for own in before if own.meaning not in _NO_SIZE and _BARE.fullmatch(row.at(own.index).strip())
        ]

    def _require_not_the_nominals(self, row: Row, unit: Unit) -> None:
        """A U of 0.05 beside `25 | mm` is as likely to be in µm. Units that follow a small figure are its own."""
        theirs, of_range = self._places_after(_SMALL), self._own.get("range") if self.of_masters else None
        for column in (own for own in self._shared if not NOTHING.fullmatch(row.at(own.index))):
            stated = [_own_unit(row, own) for own in self._nominals(row, column)]
            is_in_doubt = column is of_range or (stated and column.index not in theirs)
            if is_in_doubt and not (stated and all(own and own.text != unit.text for own in stated)):
                raise InputError(
                    f"It has no unit, and the {quote(unit.text)} in cell {row.place(column.index)} may be only the "
                    "nominal's. Write its unit after it or in its heading, or in a column of units to its right."
                )


def _own_unit(row: Row, column: Column) -> Unit | None:
    with suppress(InputError):
        figure = read_figure(row.at(column.index))
        return (figure.unit if figure else None) or column.unit()
    return None
