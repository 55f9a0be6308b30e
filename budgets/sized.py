"""A record's figure that may depend on size: a constant, a formula in L, or a table by nominal."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from .engine.errors import InputError, quote
from .engine.formula import Formula, Measure, Role, compile_formula, parse
from .engine.formula.parser import MAX_LENGTH
from .engine.formula.rewriting import rewrite
from .engine.formula.tables import NOISE
from .engine.formula.tokens import Literal
from .engine.ranges.span import Size, read_size
from .engine.units import ONE, compatible, parse_unit

SIZE = "L"
_ENTRY = re.compile(r"(?:up to\s+)?([^:\t]+)[:\t]([^:\t]+)", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    nominal_text: str
    figure_text: str
    nominal: float  # in SI


@dataclass(frozen=True)
class Sized:
    """A table of limits gives each size the line of the next nominal up. One that is `exact`, as
    deviations are, serves only the nominals that it lists."""

    text: str
    exact: bool = False

    @property
    def is_table(self) -> bool:
        return any(mark in self.text.strip() for mark in ":\t\n")

    def entries(self) -> list[Entry]:
        entries: dict[float, Entry] = {}
        first: tuple[Size, Size] | None = None
        for number, line in enumerate(map(str.strip, re.split(r"[\n;]", self.text)), start=1):
            if not line:
                continue
            try:
                found = _ENTRY.fullmatch(line)
                if found is None:
                    raise InputError(f"Found {quote(line)}. Write a nominal, a colon and the figure: 0.5 in: 5 µin.")
                nominal, figure = read_size(found[1]), self._signed(read_size(found[2], Role.SPREAD))
                first = first or (nominal, figure)
                figure.like(first[1].measure)
                if (value := nominal.like(first[0].measure)) in entries:
                    raise InputError(f"{nominal} is listed twice. Keep one.")
            except InputError as error:
                raise InputError(f"Line {number}: {error}") from None
            entries[value] = Entry(found[1].strip(), found[2].strip(), value)
        return [entries[value] for value in sorted(entries)]

    def _signed(self, figure: Size) -> Size:
        require_unit(figure, self.text)
        if figure.value < 0 and not self.exact:
            raise InputError(f"{figure} is negative. Write it without the sign.")
        return figure

    def check(self) -> None:
        if self.is_table:
            self.entries()
            return
        parsed = parse(self.text, frozenset([SIZE]))
        # What L measures is not known yet, so any kind that makes the formula sound will do.
        units = [step.unit for step in parsed.instructions if isinstance(step, Literal)]
        refusals = []
        for unit in [parse_unit("mm"), *units]:
            try:
                formula = self._compiled(Measure(unit))
            except InputError as error:
                refusals.append(error)
                continue
            if not formula.inputs:
                self._signed(Size(float(formula.evaluate({})), formula.measure))
            return
        raise refusals[0]

    def _compiled(self, size: Measure) -> Formula:
        return compile_formula(parse(self.text, frozenset([SIZE])), {SIZE: size}, Role.SPREAD)

    def needs_size(self) -> bool:
        return self.is_table or SIZE in parse(self.text, frozenset([SIZE])).names

    def at(self, size: Size) -> Size:
        if not self.is_table:
            formula = self._compiled(size.measure)
            return Size(float(formula.evaluate({SIZE: size.value})), formula.measure)
        return read_size(self._entry_at(size).figure_text, Role.SPREAD)

    def _entry_at(self, size: Size) -> Entry:
        entries = self.entries()
        value = size.like(read_size(entries[0].nominal_text).measure)
        for entry in entries:
            slack = NOISE * abs(entry.nominal)
            if value <= entry.nominal + slack and (not self.exact or value >= entry.nominal - slack):
                return entry
        raise InputError(f"The table has no line for {size}.")

    def as_formula(self, size: str, declared: Collection[str], size_now: Size | None = None) -> str:
        """The same as a budget's formula, in which `size` stands for L and temperatures are differences."""
        if not self.is_table:
            return rewrite(
                self.text, {SIZE: size if size.isidentifier() else f"({size})"}, declared, as_difference=True
            )
        entries = self.entries()
        if not self.exact:
            following = [*(entry.figure_text for entry in entries[1:]), None]
            entries = [entry for entry, after in zip(entries, following, strict=True) if entry.figure_text != after]
        formula = self._table(size, entries, declared)
        if len(formula) > MAX_LENGTH and size_now:
            # Too long for one formula. This line alone is right at this size and refuses any other.
            entry = self._entry_at(size_now)
            return Sized("", exact=True)._table(size, [Entry(str(size_now), entry.figure_text, 0)], declared)
        return formula

    def _table(self, size: str, entries: list[Entry], declared: Collection[str]) -> str:
        pairs = (
            f"{rewrite(entry.nominal_text, {}, declared, False)}, {rewrite(entry.figure_text, {}, declared, True)}"
            for entry in entries
        )
        return f"{'lookup' if self.exact else 'step'}({size}, {', '.join(pairs)})"


def check_expansion(text: str) -> None:
    if not compatible(read_size(text, Role.SPREAD).measure.unit, parse_unit("1/K")):
        raise InputError(f"Found {quote(text)}. Write a share per degree, such as 11.5 ppm/°C or 6.4 µin/in/°F.")
    if abs(read_size(text, Role.SPREAD).value) > 1e-3:
        raise InputError(f"{quote(text)} is too large for a solid. Check for a missing ppm or e-6.")


def require_unit(figure: Size, text: str) -> None:
    if figure.measure.unit is ONE and "[1]" not in text:
        raise InputError(f"{figure} has no unit. Write one after it, or [1] for a pure number.")
