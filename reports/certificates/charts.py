"""A test's errors as a plot, where one helps."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from budgets.display.charts import ACCENT, ALERT, INK, MUTED, data_url, fix_margins, label_axes, literal, new_axes
from budgets.engine.units import parse_unit

from .columns import AT, Line, Table, as_printed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_LOOKS = {
    "found": {"color": MUTED, "marker": "o", "markerfacecolor": "white"},
    "left": {"color": ACCENT, "marker": "s"},
}
_FEWEST_PLOTTED = 3
_CLOSEST = 0.01  # of the axis, for two nominals to be told apart
_WIDEST_RATIO = 20  # of two points' tolerances, for the smaller to be seen
_MOST_NAMED, _LETTERS_ACROSS, _LONGEST_NAME = 40, 84, 20


def plot_for(tables: Sequence[Table]) -> str:
    """By "nominal"; "in turn", where those crowd or repeat; as a "share" of unlike tolerances; or not at all."""
    marks = {line.number: mark for table in tables for line, mark in zip(table.lines, table.marks, strict=False)}
    if len(marks) < _FEWEST_PLOTTED or not all(mark.expanded for mark in marks.values()):
        return ""
    if not any(mark.nominal for mark in marks.values()):  # flatness and parallelism make no series
        return ""
    scales = [max(abs(mark.lower or 0), abs(mark.upper or 0), mark.expanded) for mark in marks.values()]
    lines = [line for table in tables for line in table.lines]
    error_units, units = ({line.prefixed.get(key, ("", ""))[1] for line in lines} for key in ("error", "nominal"))
    if max(scales) > _WIDEST_RATIO * min(scales) or len(error_units) > 1:
        if all((mark.lower or 0) < 0 < (mark.upper or 0) for mark in marks.values()):
            return "share"
        if len(error_units) > 1:
            return ""
    nominals = sorted(mark.nominal for mark in marks.values())
    closest = min(high - low for low, high in pairwise(nominals))
    is_spread = len(marks) > _MOST_NAMED or closest > _CLOSEST * (nominals[-1] - nominals[0])
    return "nominal" if is_spread and len(units) == 1 and nominals[0] != nominals[-1] else "in turn"


class _Dot(NamedTuple):
    """In the plot's own units. What it lacks is NaN, which is not drawn."""

    x: float
    error: float
    expanded: float
    lower: float
    upper: float
    worst: float


def errors_chart(tables: Sequence[Table], titles: Mapping[str, str], plot: str) -> str:
    """Errors with their U, against the tolerance."""
    names = dict(sorted((line.number, _name(table, line)) for table in tables for line in table.lines))
    columns = {column.key: column for column in tables[0].columns}
    x_unit, y_unit = (as_printed(tables[0].lines[0], columns[key])[1] for key in ("nominal", "error"))
    series = [_dots(table, plot, list(names), x_unit, y_unit) for table in tables]
    every = sorted((dot for dots in series for dot in dots), key=lambda dot: dot.x)
    axes, many = new_axes(7, 2.1), len(names) > _MOST_NAMED
    _draw_limits(axes, every, "" if many or plot == "share" else "_", is_joined=plot != "in turn" or many)
    # So that the two bars of a point do not overlap.
    nudge = 0.008 * (every[-1].x - every[0].x) * (len(tables) > 1 and not many)
    size, width = (2, 0.4) if many else (4, 0.9)  # of markers and bars
    for side, table, dots in zip((-1, 1), tables, series, strict=False):
        look: Mapping[str, Any] = _LOOKS[table.series if len(tables) > 1 else "left"]
        x = [dot.x + side * nudge for dot in dots]
        errors, expanded = [dot.error for dot in dots], [dot.expanded for dot in dots]
        singly = 1 if many else len(dots)  # the first gives the legend its entry
        axes.errorbar(
            x[:singly], errors[:singly], expanded[:singly], linestyle="none",
            label=f"{titles[table.series]}, with ±U",
            markersize=size, capsize=0 if many else 3, elinewidth=width, **look,
        )  # fmt: skip
        if many:
            from .crowds import draw_crowd  # it needs matplotlib, which is slow to import

            draw_crowd(axes, x[1:], errors[1:], expanded[1:], look, size, width)
        if not all(math.isnan(dot.worst) for dot in dots):
            label = "Worst reading" * (side < 0)
            axes.plot(x, [dot.worst for dot in dots], "x", color=look["color"], markersize=4, label=label)
    axes.axhline(0, color=INK, linewidth=0.5)
    x_label = f"{columns['nominal'].heading} ({x_unit})" if plot == "nominal" else _name_ticks(axes, names)
    label_axes(axes, x_label, f"{columns['error'].heading} ({'% of tolerance' if plot == 'share' else y_unit})")
    axes.ticklabel_format(axis="both" if plot == "nominal" else "y", useOffset=False, scilimits=(-7, 8))
    axes.legend(fontsize=8, frameon=False, ncols=4, loc="lower center", bbox_to_anchor=(0.5, 0.98))
    if plot == "nominal":
        fix_margins(axes)
    return data_url(axes)


def _dots(table: Table, plot: str, numbers: Sequence[int], x_unit: str, y_unit: str) -> list[_Dot]:
    across = parse_unit(table.unit).factor / parse_unit(x_unit).factor
    up = parse_unit(table.error_unit).factor / parse_unit(y_unit).factor
    dots = []
    for line, mark in zip(table.lines, table.marks, strict=True):
        times = 100 / max(-(mark.lower or 0), mark.upper or 0) if plot == "share" else up
        figures = (math.nan if (own := getattr(mark, name)) is None else own * times for name in _Dot._fields[1:])
        dots.append(_Dot(mark.nominal * across if plot == "nominal" else numbers.index(line.number), *figures))
    return dots


def _draw_limits(axes: "Axes", dots: Sequence[_Dot], marker: str, is_joined: bool) -> None:
    label = "Tolerance"
    for limits in ([dot.lower for dot in dots], [dot.upper for dot in dots]):
        if not all(map(math.isnan, limits)):
            axes.plot(
                [dot.x for dot in dots], limits, color=ALERT, linewidth=0.9, linestyle="--" if is_joined else "none",
                marker=marker, markersize=12, label=label,
            )  # fmt: skip
            label = ""


def _name(table: Table, line: Line) -> tuple[str, ...]:
    columns = [own for own in table.columns if own.key == "nominal"]
    columns += [own for own in table.columns if own.key.startswith(AT) and own.on_paper]
    return tuple(" ".join(as_printed(line, column)).strip() for column in columns)


def _name_ticks(axes: "Axes", names: Mapping[int, tuple[str, ...]]) -> str:
    """By their nominals where those tell the points apart and fit, and otherwise by number. Gives the axis's label."""
    longest = max(len(part) for name in names.values() for part in name)
    axes.set_xlim(-0.5, len(names) - 0.5)
    if len(set(names.values())) > len(names) / 2 and len(names) <= _MOST_NAMED:
        if (longest + 1) * len(names) <= _LETTERS_ACROSS:
            axes.set_xticks(range(len(names)), ["\n".join(map(literal, name)) for name in names.values()])
            return ""
        if max(len(", ".join(name)) for name in names.values()) <= _LONGEST_NAME:
            labels = [literal(", ".join(filter(None, name))) for name in names.values()]
            axes.set_xticks(range(len(names)), labels, rotation=45, ha="right", rotation_mode="anchor", fontsize=7)
            return ""
    step = math.ceil(len(names) / 20)
    axes.set_xticks(range(0, len(names), step), list(map(str, names))[::step])
    return "Point No."
