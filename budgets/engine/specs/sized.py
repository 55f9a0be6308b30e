"""A figure that may depend on size: one spec, or a table of them."""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from ..errors import InputError, quote
from ..formula import Formula, Measure, Role, compile_formula, parse
from ..formula.parser import MAX_LENGTH
from ..sizes.span import Size, Span, read_size
from ..units import ONE, compatible, parse_unit
from .formulas import SIZE, Setting, Writer, literals, names_size
from .reading import Amount, Bound, Multiple, Spec, Unequal, is_dashed_pair, read_spec
from .spellings import Base
from .table import Line, Table, is_table, read_table

_ALONE = Setting()


@dataclass(frozen=True)
class Limits:
    lower: Size | None
    upper: Size | None
    of_value: bool = False  # they bound the value read, not its error


@dataclass(frozen=True)
class Sized:
    """One that is `exact`, as deviations are, keeps its sign, and as a table serves only the nominals that it lists."""

    text: str
    exact: bool = False

    @property
    def table(self) -> Table | None:
        return read_table(self.text) if is_table(self.text) else None

    def _amounts(self) -> list[Amount]:
        figures = [line.figure for line in self.table.lines] if self.table else [self.text]
        return [amount for figure in figures for amount in self._half_widths(read_spec(figure))]

    def _half_widths(self, spec: Spec) -> list[Amount]:
        """The largest of these bounds it on both sides."""
        if isinstance(spec, Amount):
            return [spec]
        if self.exact or (isinstance(spec, Bound) and not spec.is_upper):
            raise InputError("This is a limit on one side. Write a figure that stands by itself, such as 5 µin.")
        return [side for _, side in spec.sides] if isinstance(spec, Unequal) else [Amount(((spec.figure,),))]

    @property
    def is_ratio(self) -> bool:
        """Whether it is nothing but shares of the size, so that a budget may take it as a ratio."""
        terms = [term for amount in self._amounts() for term in amount.terms()]
        return all(isinstance(term, Multiple) and term.base is Base.READING for term in terms)

    def needs_size(self, setting: Setting = _ALONE) -> bool:
        terms = (term for amount in self._amounts() for term in amount.terms())
        return bool(self.table) or (not setting.keeps_ratios and any(map(names_size, terms)))

    def at(self, size: Size, setting: Setting = _ALONE, by_range: bool = False) -> Size:
        """The figure, or for unequal limits the larger. `by_range` picks a table's line by the setting's range."""
        spec, setting = self._spec_at(size, setting, by_range)
        return max(
            (self._value(amount, size, setting) for amount in self._half_widths(spec)), key=lambda own: own.value
        )

    def limits(self, size: Size, setting: Setting = _ALONE, by_range: bool = False) -> Limits:
        spec, setting = self._spec_at(size, setting, by_range)
        _require_both_sides(spec)
        if isinstance(spec, Bound):
            figure = read_size(spec.figure)
            return Limits(None, figure, True) if spec.is_upper else Limits(figure, None, True)
        ends = []
        for sign, amount in spec.sides if isinstance(spec, Unequal) else ((-1, spec), (1, spec)):
            figure = self._value(amount, size, setting)
            ends.append(Size(sign * figure.value + 0.0, figure.measure))
        lower, upper = sorted(ends, key=lambda end: end.value)
        return Limits(lower, upper)

    def _spec_at(self, size: Size, setting: Setting, by_range: bool) -> tuple[Spec, Setting]:
        setting, table = replace(setting, measure=size.measure), self.table
        if table is None:
            return read_spec(self.text), setting
        if self.exact:
            return read_spec(table.exactly(size).figure), setting
        span = setting.range if by_range else None
        line = table.serving(_far_end(span, size) if span else size)
        return read_spec(line.figure), setting if span else _on(line, setting)

    def _value(self, amount: Amount, size: Size, setting: Setting) -> Size:
        formula = _compiled(amount, size.measure, setting, self.exact)
        figure = Size(float(formula.evaluate({SIZE: size.value})), formula.measure)
        if figure.value < 0 and not self.exact:
            raise InputError(f"{figure} is negative. Write it without the sign.")
        return figure

    def as_formula(
        self, size: str, declared: Collection[str], size_now: Size | None = None, setting: Setting = _ALONE
    ) -> str:
        """The same as a budget's formula, in which `size` stands for L and temperatures are differences."""
        writer, table = Writer(size, declared, setting, self.exact), self.table

        def written(text: str, own: Setting) -> str:
            sides = [replace(writer, setting=own).amount(amount) for amount in self._half_widths(read_spec(text))]
            return sides[0] if len(sides) == 1 else f"max({', '.join(sides)})"

        def figure(line: Line) -> str:
            return written(line.figure, _on(line, setting))

        if table is None:
            return written(self.text, setting)
        formula = (table.lookup_formula if self.exact else table.step_formula)(writer, figure)
        if len(formula) > MAX_LENGTH and size_now:
            # Too long for one formula. This line alone is right at this size and refuses any other.
            line = (table.exactly if self.exact else table.serving)(size_now)
            return Table((replace(line, nominal=size_now),), size_now.measure).lookup_formula(
                writer, lambda _: figure(line)
            )
        return formula

    def require_no_pair(self) -> None:
        """For a sheet's cell, which was not written as a formula. In a record such text is a subtraction."""
        for figure in [line.figure for line in self.table.lines] if self.table else [self.text]:
            if is_dashed_pair(figure) and isinstance(read_spec(figure), Amount):
                cure = "Write one figure" if self.exact else "Write one figure, or limits like +6 µm / -2 µm"
                raise InputError(f"{quote(figure)} may be two limits, a range or a subtraction. {cure}.")

    def check(self, of_item: bool = False) -> None:
        """Only an item's tolerance may refer to a range or a resolution, or have one side."""
        if self.table is None:
            self._sample(self.text, None, of_item)
            return
        first: Size | None = None
        for line in sorted(self.table.lines, key=lambda line: line.number):
            try:
                figure = self._sample(line.figure, line, of_item)
                if first and figure and not compatible(figure.measure.unit.difference, first.measure.unit.difference):
                    raise InputError(f"{quote(line.figure)} is not {first.measure.unit.describe()}, as the others are.")
                first = first or figure
            except InputError as error:
                raise InputError(f"Line {line.number}: {error}") from None

    def _sample(self, text: str, line: Line | None, of_item: bool) -> Size | None:
        """What L measures may not be known yet, so any kind that makes the spec sound will do."""
        spec = read_spec(text)
        if of_item:
            _require_both_sides(spec)
        if of_item and isinstance(spec, Bound):
            require_unit(read_size(spec.figure), text)
            return None
        amounts = self._half_widths(spec)
        units = [literal.unit for amount in amounts for literal in literals(amount)]
        sizes = [line.nominal] if line else [read_size(f"1 [{unit.text}]") for unit in [parse_unit("mm"), *units]]
        refusals = []
        for size in sizes:
            step = Size(1.0, Measure(size.measure.unit))
            setting = Setting(size.measure, None, Span(0, 1, size.measure), step) if of_item else Setting(size.measure)
            try:
                figures = [self._checked(amount, size, _on(line, setting) if line else setting) for amount in amounts]
            except InputError as error:
                refusals.append(error)
                continue
            for figure in filter(None, figures):
                require_unit(figure, text)
            return figures[0]
        raise refusals[0]

    def _checked(self, amount: Amount, size: Size, setting: Setting) -> Size | None:
        """Its figure, where that is the same at every size."""
        depends_on_size = _compiled(amount, size.measure, setting, self.exact).inputs
        return None if depends_on_size else self._value(amount, size, setting)


@lru_cache(maxsize=2048)  # a test's points share their spec
def _compiled(amount: Amount, measure: Measure, setting: Setting, signed: bool) -> Formula:
    text = Writer(SIZE, [SIZE], setting, signed).amount(amount)
    return compile_formula(parse(text, frozenset([SIZE])), {SIZE: measure}, Role.SPREAD)


def _require_both_sides(spec: Spec) -> None:
    if isinstance(spec, Amount) and spec.has_plus:
        raise InputError("This has a plus sign and no other side. Write it like +20 µin / -0, or ±20 µin.")


def _on(line: Line, setting: Setting) -> Setting:
    """On a table's line, the range is that line's."""
    zero, nominal = line.nominal.measure.value_of(0), line.nominal
    if nominal.measure.unit.is_level:  # only a line that gives both its ends has a range
        has_ends = line.lowest is not None and math.isfinite(line.lowest)
        return replace(setting, range=Span(line.lowest or 0, nominal.value, nominal.measure)) if has_ends else setting
    if line.start and nominal.value > zero:
        zero += line.start
    with suppress(InputError):
        if setting.range and setting.range.holds(nominal.like(setting.range.measure)):
            zero = max(zero, Size(setting.range.low, setting.range.measure).like(nominal.measure))
    return replace(setting, range=Span(min(zero, nominal.value), max(zero, nominal.value), nominal.measure))


def _far_end(span: Span, size: Size) -> Size:
    """The range's end on the size's side of zero. A range that starts at zero serves both signs."""
    if span.measure.unit.is_level:
        return Size(span.high, span.measure)
    low, high = (span.measure.express(end) for end in (span.low, span.high))
    is_negative = span.measure.express(size.like(span.measure)) < 0
    return Size(span.measure.value_of((low if low < 0 else -high) if is_negative else high), span.measure)


def require_unit(figure: Size, text: str) -> None:
    if figure.measure.unit is ONE and "[1]" not in text:
        raise InputError(f"{figure} has no unit. Write one after it, or [1] for a pure number.")
