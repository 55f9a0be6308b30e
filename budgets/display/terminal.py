"""A result as a plain-text table."""

from ..engine import Result, Review, Simulation
from .checks import checks, simulation_words
from .sheet import range_of
from .table import summary, table

_HEADINGS = ["Source", "Estimate", "Type", "Distribution", "Divisor", "Sensitivity", "dof", "Std. unc.", "Share"]
_LEFT_ALIGNED = (0, 2, 3)


def as_text(result: Result) -> str:
    totals = summary(result)
    grid = [_HEADINGS] + [
        [
            _one_line(line.source),
            *(line.estimate, line.type, line.distribution, line.divisor, line.sensitivity, line.dof),
            *(f"{line.contribution} {totals.unit}".strip(), line.share_text),
        ]
        for line in table([part.row for part in result.contributors], result)
    ]
    widths = [max(map(len, cells)) for cells in zip(*grid, strict=True)]
    grid.insert(1, ["-" * width for width in widths])
    rows = [
        "  ".join(
            cell.ljust(widths[at]) if at in _LEFT_ALIGNED else cell.rjust(widths[at]) for at, cell in enumerate(row)
        )
        for row in grid
    ]
    figures = [
        f"u_c   = {totals.combined}",
        f"ν_eff = {totals.dof}",
        f"k     = {totals.k}  ({_one_line(totals.k_reason)})",
        f"U     = {totals.expanded}",
    ]
    closing = [totals.statement]
    if over := range_of(result):
        closing += ["", f"For {over['quantity']} = {over['span']}, with L in {over['size_unit']}:"]
        closing += [f"  {name}: {text}, above U by up to {waste}" for name, text, waste in over["fits"]]
        closing += [f"  {_one_line(over['claim'])}: {over['verdict']}"] if over["claim"] else []
    return "\n".join([_one_line(result.title), "", *rows, "", *figures, "", *closing]).lstrip()


def _one_line(text: str) -> str:
    """No line breaks, and no escape codes for the terminal to obey."""
    return "".join(char if char.isprintable() else " " for char in text)


def review_text(result: Result, review: Review) -> str:
    shown = checks(result, review)
    lines = [f"±U covers {shown.coverage}." if shown.coverage else "Only Monte Carlo can tell the actual coverage."]
    lines += [f"Finding: {_one_line(finding)}" for finding in shown.findings] or ["No findings."]
    lines += [
        f"Halving {_one_line(source)} gives U = {expanded} ({change})."
        for source, expanded, change in shown.improvements
    ]
    return "\n".join(lines)


def simulation_text(result: Result, run: Simulation) -> str:
    shown = simulation_words(result, run)
    return "\n".join([*(f"{name}: {figure}" for name, figure in shown["figures"]), *shown["notes"], shown["verdict"]])
