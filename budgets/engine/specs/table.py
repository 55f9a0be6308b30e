"""Figures listed by size or by range: `0.5 in: 5 µin`, one to a line."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..errors import InputError, quote
from ..formula import Measure
from ..formula.rewriting import rewrite
from ..formula.tables import NOISE
from ..ranges.scope_words import read_span
from ..ranges.span import Size, read_size
from .formulas import Writer, difference

_LINE = re.compile(r"(?:up to\s+)?([^:\t]+)[:\t]([^:\t]+)", re.IGNORECASE)
_JUST_BELOW_ZERO = -1e-30


@dataclass(frozen=True)
class Line:
    number: int
    nominal: Size
    figure: str


@dataclass(frozen=True)
class Table:
    lines: tuple[Line, ...]  # in rising order
    measure: Measure

    def position(self, size: Size) -> float:
        """Counted from the table's own zero, which for a temperature is that of its scale."""
        return size.like(self.measure) - self.measure.value_of(0)

    def exactly(self, size: Size) -> Line:
        wanted = size.like(self.measure)
        for line in self.lines:
            if abs((own := line.nominal.like(self.measure)) - wanted) <= NOISE * abs(own):
                return line
        raise InputError(f"The table has no line for {size}.")

    def serving(self, size: Size) -> Line:
        """The next line away from zero; by magnitude, if no negative size is listed."""
        wanted, (below, above) = self.position(size), self._sides()
        for line in below if below and (wanted < 0 or (wanted == 0 and not above)) else above:
            if abs(wanted) <= abs(self.position(line.nominal)) * (1 + NOISE):
                return line
        raise InputError(f"The table has no line for {size}.")

    def _sides(self) -> tuple[list[Line], list[Line]]:
        """Each in order away from zero."""
        below = [line for line in self.lines if self.position(line.nominal) < 0]
        return below[::-1], list(self.lines[len(below) :])

    def lookup_formula(self, writer: Writer, figure: Callable[[Line], str]) -> str:
        pairs = (
            f"{rewrite(_literal(line.nominal), {}, writer.declared, False)}, {figure(line)}" for line in self.lines
        )
        return f"lookup({writer.size}, {', '.join(pairs)})"

    def step_formula(self, writer: Writer, figure: Callable[[Line], str]) -> str:
        """What `serving` does, for a budget."""
        unit, (below, above) = self.measure.unit, self._sides()
        size = writer.from_zero(unit)

        def steps(lines: Sequence[Line]) -> str:
            figures = [figure(line) for line in lines]
            return ", ".join(
                f"{_bound(abs(self.position(line.nominal)), self.measure, writer)}, {own}"
                for line, own, following in zip(lines, figures, [*figures[1:], None], strict=False)
                if own != following
            )

        if not below:
            return f"step(abs({size}), {steps(above)})"
        zero, nothing = difference(0, unit), f"0 * ({figure(below[0])})"
        rising = steps(above) or f"{zero}, {figure(below[0])}"
        return (
            f"step(-{size}, {zero}, {nothing}, {steps(below)}) + "
            f"step({size}, {difference(_JUST_BELOW_ZERO, unit)}, {nothing}, {rising})"
        )


def _literal(size: Size) -> str:
    return size.measure.unit.after(f"{size.measure.express(size.value):.14g}")


def _bound(distance: float, measure: Measure, writer: Writer) -> str:
    return rewrite(measure.unit.after(f"{distance / measure.unit.factor:.14g}"), {}, writer.declared, True)


def is_table(text: str) -> bool:
    return any(mark in text.strip() for mark in ":\t\n")


@lru_cache(maxsize=256)
def read_table(text: str) -> Table:
    lines: dict[float, Line] = {}
    measure: Measure | None = None
    for number, written in enumerate(map(str.strip, re.split(r"[\n;]", text)), start=1):
        if not written:
            continue
        try:
            found = _LINE.fullmatch(written)
            if found is None:
                raise InputError(f"Found {quote(written)}. Write a nominal, a colon and the figure: 0.5 in: 5 µin.")
            nominal = _nominal(found[1].strip())
            measure = measure or nominal.measure
            if (value := nominal.like(measure)) in lines:
                raise InputError(f"{nominal} is listed twice. Keep one.")
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
        lines[value] = Line(number, nominal, found[2].strip())
    if measure is None:
        raise InputError("The table has no lines. Write a nominal, a colon and the figure: 0.5 in: 5 µin.")
    return Table(tuple(lines[value] for value in sorted(lines)), measure)


def _nominal(text: str) -> Size:
    """A range stands for its end that is further from zero."""
    if " to " not in text:
        return read_size(text)
    span = read_span(text)
    return Size(max(span.high, span.low, key=lambda end: abs(span.measure.express(end))), span.measure)
