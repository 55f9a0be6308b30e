"""The CMC at a size, from what a claim prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from budgets.engine import InputError, quote
from budgets.engine.formula import Kind, Measure, Role
from budgets.engine.ranges import Cell, Claim, understand, understand_constant
from budgets.engine.sizes import Size, Span, prefixed_text, read_size
from budgets.engine.units import Unit, compatible, parse_unit

from ..models.claim_content import PrintedClaim, PrintedRow
from .placing import is_word, mirrored


class OutsideClaimError(InputError):
    pass


class CmcRow(NamedTuple):
    range: str
    band: str
    cell: Cell
    claim: Claim
    best_resolution: float | None
    budgets: Sequence[int]  # for a word, or no range: the ids of those that it stands for


class Figures(NamedTuple):
    expanded: list[float | None]  # None outside the claim
    rows: list[int]  # the index of the row that gives each


def _measure(unit: str, on_scale: bool) -> Measure:
    return Measure(parse_unit(unit), Kind.ON_SCALE if on_scale else Kind.PLAIN)


@dataclass(frozen=True)
class Cmc:
    printed: PrintedClaim

    @cached_property
    def unit(self) -> Unit:
        return parse_unit(self.printed["unit"])

    @cached_property
    def measure(self) -> Measure:
        return _measure(self.printed["size_unit"], self.printed["on_scale"])

    @cached_property
    def band_measure(self) -> Measure | None:
        band = self.printed.get("band")
        return _measure(band["unit"], band["on_scale"]) if band else None

    @property
    def band_quantity(self) -> str:
        return str(self.printed["band"]["quantity"]) if self.band_measure else ""

    @property
    def has_size(self) -> bool:
        return not self.rows[0].budgets

    @cached_property
    def rows(self) -> list[CmcRow]:
        """One for both signs counts as two."""
        rows = [self._row(row) for row in self.printed["rows"]]
        paired = (row for row, printed in zip(rows, self.printed["rows"], strict=True) if printed.get("both_signs"))
        return [*rows, *(row._replace(cell=row.cell._replace(span=mirrored(row.cell.span))) for row in paired)]

    @cached_property
    def extent(self) -> str:
        """From its first size to its last, and likewise its bands; or its words."""
        if not self.has_size:
            return ", ".join(row.range or f"a figure {self.unit.describe()}" for row in self.rows)
        stated = self.rows[: len(self.printed["rows"])]
        axes = (list(filter(None, spans)) for spans in zip(*(row.cell for row in stated), strict=True))
        hulls = (
            Span(min(span.low for span in own), max(span.high for span in own), own[0].measure) for own in axes if own
        )
        return " at ".join(map(prefixed_text, hulls)) + ", in both polarities" * (len(stated) < len(self.rows))

    def _row(self, row: PrintedRow) -> CmcRow:
        band = Span(row["band_low"], row["band_high"], self.band_measure) if self.band_measure else None
        letter_unit, budgets = parse_unit(row["letter_unit"]) if row["letter_unit"] else None, row.get("budgets", ())
        claim = (
            understand_constant(row["cmc"], self.unit)
            if budgets
            else understand(row["cmc"], self.measure, self.unit, letter_unit)
        )
        cell = Cell(Span(row["low"], row["high"], self.measure), band)
        return CmcRow(row["range"], row.get("band", ""), cell, claim, row["best_resolution"], budgets)

    def at(self, sizes: Sequence[Size], resolution: Size | None = None, bands: Sequence[Size] = ()) -> list[float]:
        """Where two rows meet, the larger. R is the best device's unless it is given. `bands` has one, or one each."""
        figures = self.figures([size.like(self.measure) for size in sizes], self._in_band(bands), resolution).expanded
        if None in figures:
            first = figures.index(None)
            raise OutsideClaimError(self._outside(sizes[first], bands[first % len(bands)] if bands else None))
        return [figure for figure in figures if figure is not None]

    def figures(self, sizes: Sequence[float], bands: Sequence[float], resolution: Size | None) -> Figures:
        """Both are in SI."""
        if len(sizes) == len(bands) == 1:
            return self._one_figure(sizes[0], bands[0], resolution)
        values, places = np.array(sizes), np.array(bands)
        found, rows = np.full(len(values), -np.inf), np.zeros(len(values), dtype=int)
        for index, row in enumerate(self.rows):
            if len(inside := np.flatnonzero(row.cell.holds(values, places))):
                figures = row.claim.at(values[inside], self._step(row, resolution))
                larger = figures > found[inside]
                found[inside[larger]], rows[inside[larger]] = figures[larger], index
        return Figures([None if own == -np.inf else float(f"{own:.12g}") for own in found], rows.tolist())

    def _one_figure(self, size: float, band: float, resolution: Size | None) -> Figures:
        """As a pull or a point asks. Sifting arrays of one takes longer than working the claim out."""
        found = {
            index: row.claim.at(np.array([size]), self._step(row, resolution))[0]
            for index, row in enumerate(self.rows)
            if row.cell.holds(size, band)
        }
        index = max(found, key=found.__getitem__, default=0)
        return Figures([float(f"{found[index]:.12g}") if found else None], [index])

    def _in_band(self, bands: Sequence[Size]) -> list[float]:
        if self.band_measure is None:
            if bands:
                raise InputError(f"This claim has no bands, so it says nothing of {bands[0]}. Leave the band out.")
            return [0.0]
        if not bands:
            raise InputError(f"This CMC depends on {self.band_quantity}. Give the band too, as in band=1 kHz.")
        return [band.like(self.band_measure) for band in bands]

    def _step(self, row: CmcRow, resolution: Size | None) -> float | None:
        if resolution and row.claim.has_r:
            return resolution.like(Measure(self.unit)) / self.unit.factor
        if row.claim.has_r and row.best_resolution is None:
            raise InputError("This CMC has an R term. Give the device's resolution.")
        return row.best_resolution

    def _outside(self, size: Size, band: Size | None) -> str:
        there = [row for row in self.rows if row.cell.span.holds(size.like(self.measure))]
        if band and there:
            bands = ", ".join(dict.fromkeys(prefixed_text(row.cell.band) for row in there if row.cell.band))
            return f"{band} is outside the claim's bands at {size}, which are {bands}."
        return f"{size} is outside the claim's range, {', '.join(dict.fromkeys(row.range for row in self.rows))}."

    def row_named(self, text: str) -> CmcRow:
        """For a claim whose ranges are words. One with no range takes any size of its own kind, or none."""
        word, only = " ".join(text.casefold().split()), self.rows[0] if len(self.rows) == 1 else None
        if only and (not word or (not only.range and self._could_be_at(text))):
            return only
        if found := next((row for row in self.rows if word and row.range.casefold() == word), None):
            return found
        if not word:
            raise InputError(f"This CMC depends on the range. Give one of: {self.extent}.")
        raise OutsideClaimError(f"{quote(text)} is outside this claim, which is for {self.extent}.")

    def _could_be_at(self, text: str) -> bool:
        is_relative = not self.unit.dimension
        return not is_word(text) and (is_relative or compatible(read_place(text).measure.unit.difference, self.unit))

    def of_row(self, row: CmcRow, resolution: Size | None) -> float:
        return float(f"{row.claim.at(np.zeros(1), self._step(row, resolution))[0]:.12g}")

    def at_texts(self, places: Sequence[str], resolution: Size | None, bands: Sequence[str]) -> list[float]:
        in_band = [band for text in bands if (band := read_band_place(text, bool(self.band_measure)))]
        if self.has_size:
            return self.at([read_place(place) for place in places], resolution, in_band)
        self._in_band(in_band)
        return [self.of_row(self.row_named(place), resolution) for place in places]


def read_place(text: str) -> Size:
    """`L=4 in` is how a budget is asked, so it is taken here too."""
    return read_size(text.rpartition("=")[2])


def read_band_place(text: str, has_bands: bool = True) -> Size | None:
    if text.strip().upper() == "DC":
        return read_size("0 Hz") if has_bands else None
    return read_place(text) if text else None


def read_resolution(text: str | None) -> Size | None:
    step = read_size(text, Role.SPREAD) if text else None
    if step and step.value < 0:
        raise InputError("The resolution is negative. Write it without the sign.")
    return step
