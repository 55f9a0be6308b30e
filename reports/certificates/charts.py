from collections.abc import Mapping, Sequence
from typing import Any

from budgets.display.charts import ACCENT, ALERT, INK, MUTED, data_url, label_axes, new_axes

_LOOKS = {
    "found": {"color": MUTED, "marker": "o", "markerfacecolor": "white"},
    "left": {"color": ACCENT, "marker": "s"},
}


def errors_chart(tables: Sequence[Mapping[str, Any]], titles: Mapping[str, str]) -> str:
    """Errors with their U, against the tolerance."""
    axes = new_axes(7, 2.5, margins=(0.7, 0.45, 0.3))
    marks = sorted((mark for table in tables for mark in table["marks"]), key=lambda mark: mark["nominal"])
    nominals, many = [mark["nominal"] for mark in marks], len(marks) > 40 * len(tables)
    label = "Tolerance"
    for end in ("lower", "upper"):
        if any(mark[end] is not None for mark in marks):
            limits = [float("nan") if mark[end] is None else mark[end] for mark in marks]
            axes.plot(
                nominals,
                limits,
                color=ALERT,
                linewidth=0.9,
                linestyle="--",
                marker="" if many else "_",
                markersize=12,
                label=label,
            )
            label = ""
    nudge = (
        0.008 * (nominals[-1] - nominals[0]) * (len(tables) > 1 and not many)
    )  # so that the two bars of a point do not overlap
    for side, table in zip((-1, 1), tables, strict=False):
        x, y, bars = ([mark[name] for mark in table["marks"]] for name in ("nominal", "error", "expanded"))
        look: Mapping[str, Any] = _LOOKS[table["series"] if len(tables) > 1 else "left"]
        axes.errorbar(
            [nominal + side * nudge for nominal in x], y, bars, linestyle="none",
            label=f"{titles[table['series']]}, with ±U",
            markersize=2 if many else 4, capsize=0 if many else 3, elinewidth=0.4 if many else 0.9, **look,
        )  # fmt: skip
    axes.axhline(0, color=INK, linewidth=0.5)
    word = next(column["heading"] for column in tables[0]["columns"] if column["key"] == "error")
    label_axes(axes, f"Nominal ({tables[0]['unit']})", f"{word} ({tables[0]['error_unit']})")
    axes.legend(fontsize=8, frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 0.98))
    return data_url(axes)


def history_chart(history: Mapping[str, Any]) -> str:
    """An instrument's errors as found, with a line for each nominal."""
    axes = new_axes(7, 2.8)
    for nominal, (days, errors) in history["lines"].items():
        axes.plot(days, errors, marker="o", markersize=4, linewidth=1, label=nominal)
    axes.axhline(0, color=INK, linewidth=0.5)
    label_axes(axes, "Date of calibration", f"Error as found ({history['unit']})")
    axes.tick_params(axis="x", labelrotation=20)
    axes.legend(fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return data_url(axes)
