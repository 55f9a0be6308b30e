"""Charts, as SVG from matplotlib: the same on the page and in the PDF."""

import base64
import math
import warnings
from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import TYPE_CHECKING, Any

from ..engine import shorten
from .figures import trimmed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, ACCENT, MUTED, RULE, ALERT = "#1c2733", "#1f5f8b", "#5b6875", "#d5dbe1", "#b3261e"
_MOST_BARS = 15
_DIGIT, _BESIDE, _BENEATH, _ABOVE = 0.071, 0.37, 0.44, 0.27  # inches, for type of 8 points


def new_axes(width: float, height: float) -> "Axes":
    """Sizes are in inches."""
    from matplotlib.figure import Figure  # slow to import; and pyplot's global state is not thread-safe

    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
    axes.tick_params(labelsize=8, colors=MUTED, labelcolor=INK)
    axes.set_axisbelow(True)
    return axes


def fix_margins(axes: "Axes") -> None:
    """For numbers on both axes and a legend above. To find its own margins, a chart is drawn twice."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    across, up = (
        _DIGIT * max(map(len, axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))))
        for axis in (axes.xaxis, axes.yaxis)
    )
    width, height = figure.get_size_inches()
    figure.set_layout_engine(None)
    figure.subplots_adjust((_BESIDE + up) / width, _BENEATH / height, 1 - across / 2 / width, 1 - _ABOVE / height)


def literal(text: str) -> str:
    """A user's text for a label: `$` would start matplotlib's mathematics."""
    return "".join(char if char.isprintable() else " " for char in text).replace("$", r"\$")


def data_url(axes: "Axes") -> str:
    svg = BytesIO()
    figure = axes.get_figure(root=True)
    assert figure is not None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # the table beside it has the text
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None}, transparent=True)
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def contributions_chart(lines: Sequence[Mapping[str, Any]]) -> str:
    bars = sorted(
        ((line["share"] or 0.0, line["source"]) for line in lines if line["counted"]), key=lambda bar: -bar[0]
    )
    if len(bars) > _MOST_BARS:
        rest = bars[_MOST_BARS - 1 :]
        bars[_MOST_BARS - 1 :] = [(sum(share for share, _ in rest), f"{len(rest)} smaller rows")]
    axes = new_axes(7, 0.55 + 0.22 * len(bars))
    drawn = axes.barh(range(len(bars)), [share * 100 for share, _ in bars], height=0.62, color=ACCENT)
    axes.bar_label(drawn, fmt="{:.1f} %", padding=3, fontsize=8, color=INK)
    labels = [literal(shorten(source, 44)) for _, source in bars]
    axes.set_yticks(range(len(bars)), labels)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(bars) - 0.4, -0.6)
    axes.set_xlim(0, max(1.0, *(share * 112 for share, _ in bars)))
    axes.set_xlabel("Share of the variance (%)", fontsize=8, color=MUTED)
    return data_url(axes)


_STYLES: Mapping[str, Mapping[str, Any]] = {
    "budget": {"color": INK, "linewidth": 1.6},
    "points": {"color": INK, "marker": "o", "markersize": 5, "linestyle": "none", "zorder": 3, "clip_on": False},
    "band": {"linewidth": 1.4},
    "band claim": {"color": MUTED, "linewidth": 1, "linestyle": "--"},
    "own": {"color": MUTED, "linewidth": 1.2},
    "bare": {"color": ACCENT, "linewidth": 1, "linestyle": "--"},
    "fit": {"color": MUTED, "linewidth": 1, "linestyle": "--"},
    "claim": {"color": ACCENT, "linewidth": 1.4},
    "failure": {"color": ALERT, "marker": "X", "markersize": 9, "linestyle": "none", "zorder": 4, "clip_on": False},
}


_SHADES = (INK, "#c77700", "#2e7d32", "#7b4ea3", "#00a3b0", "#8d5a3b", "#c2477f", "#8a9a00", "#5c6bc0")


def range_chart(plot: Mapping[str, Any]) -> str:
    labelled = [series for series in plot["series"] if series["label"]]
    has_bands = any("shade" in series for series in labelled)
    axes = new_axes(7, 3.2 if has_bands else 2.8)
    for series in plot["series"]:
        shade = {"color": _SHADES[series["shade"] % len(_SHADES)]} if "shade" in series else {}
        label = literal(shorten(series["label"], 50)) if series in labelled[:12] + labelled[-3:] else ""
        axes.plot(series["x"], series["y"], label=label, **{**_STYLES[series["style"]], **shade})
    label_axes(axes, plot["x_label"], plot["y_label"])
    if "linear_within" in plot:
        _by_ratio(axes, plot)
    else:
        axes.set_ylim(0, 1.12 * max(figure for series in plot["series"] for figure in series["y"]) or 1)
    axes.legend(
        fontsize=8,
        frameon=False,
        loc="upper left" if has_bands else "best",
        bbox_to_anchor=(1, 1) if has_bands else None,
    )
    return data_url(axes)


def _by_ratio(axes: "Axes", plot: Mapping[str, Any]) -> None:
    sizes = [size for series in plot["series"] for size in series["x"]]
    if min(sizes) > 0:
        axes.set_xscale("log")
    else:
        axes.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(plot["linear_within"])), linscale=0.5)
        axes.set_xlim(min(sizes), max(sizes))
    axes.set_yscale("log")
    axes.minorticks_off()  # they take longer to draw than all the rest
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda number, _: trimmed(number))


def label_axes(axes: "Axes", x_label: str, y_label: str) -> None:
    axes.set_xlabel(literal(x_label), fontsize=8, color=MUTED)
    axes.set_ylabel(literal(y_label), fontsize=8, color=MUTED)
    axes.grid(color=RULE, linewidth=0.5)


def histogram_chart(plot: Mapping[str, Any]) -> str:
    axes = new_axes(7, 2.8)
    axes.stairs(plot["counts"], plot["edges"], fill=True, color=RULE)
    looks = (("Symmetric interval", ACCENT, "-"), ("Shortest interval", ALERT, "--"), ("±U of the budget", INK, ":"))
    for ends, (label, colour, style) in zip(plot["intervals"], looks, strict=True):
        axes.vlines(
            ends, 0, 1, transform=axes.get_xaxis_transform(), color=colour, linestyle=style, linewidth=1.2, label=label
        )
    label_axes(axes, f"Departure from the value ({plot['unit']})", "Trials")
    axes.legend(fontsize=8, frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    return data_url(axes)
