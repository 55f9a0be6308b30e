"""A budget's range, and claims over it, in words and as figures to plot."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..engine.ranges.claim import Evidence, Verdict
from ..engine.ranges.curve import Claimed, Curve, SweptCurve
from ..engine.ranges.joined import JoinedCurve
from ..engine.ranges.outcome import RangeResult
from ..engine.ranges.scope_words import span_text
from ..engine.ranges.span import Span
from .figures import digits_to_tell_apart, significant, trimmed

_MOST_POINTS = 150


def size_words(evidence: Evidence, size: float) -> str:
    measure = evidence.span.measure
    number = measure.express(size)
    past = number - float(f"{number:.6g}")
    side = "a size just above " if 5e-14 * abs(number) < past < 1e-8 * abs(number) else ""
    return side + measure.unit.after(trimmed(number, 6))


def verdict_words(verdict: Verdict, evidence: Evidence) -> str:
    margin = verdict.margin
    digits = digits_to_tell_apart(margin.claimed, margin.expanded)
    claimed, expanded = (
        evidence.unit.after(significant(figure, digits)) for figure in (margin.claimed, margin.expanded)
    )
    budget = "the budget" if verdict.with_device else "the budget without the device"
    figures = f"{size_words(evidence, margin.size)}, where it gives {claimed} and {budget} {expanded}"
    if not margin.holds:
        return f"The claim is too small at {figures}."
    spare = f", {max(margin.ratio - 1, 0) * 100:.1f} %," if margin.expanded else ""
    return f"The claim holds. Its least margin{spare} is at {figures}."


def _series(label: str, style: str, evidence: Evidence, sizes: Any, figures: Any) -> dict[str, Any]:
    numbers = evidence.span.measure.numbers(np.asarray(sizes))
    return {"label": label, "style": style, "x": _brief(numbers), "y": _brief(figures)}


def _brief(figures: Any) -> list[float]:
    return [float(f"{figure:.7g}") for figure in figures]


def budget_series(label: str, evidence: Evidence, curve: Curve, style: str = "budget") -> list[dict[str, Any]]:
    if isinstance(curve, JoinedCurve):
        series = [_series(f"Reported {label}", "points", evidence, curve.anchors.sizes, curve.anchors.expanded)]
        drawn = np.isin(curve.sizes, [size for stretch in curve.stretches for size in _drawn(stretch.curve)])
        drawn &= ~np.isin(curve.sizes, curve.anchors.sizes)
        for span in curve.covered():
            if (run := drawn & curve.within(span)).any():
                name = "" if len(series) > 1 else f"{label} between them"
                series.append(_series(name, style, evidence, curve.sizes[run], curve.expanded[run]))
        return series
    assert isinstance(curve, SweptCurve)
    drawn = np.isin(curve.sizes, _drawn(curve))
    return [_series(label, style, evidence, curve.sizes[drawn], curve.expanded[drawn])]


def _drawn(curve: SweptCurve) -> list[float]:
    return [*curve.grid[:: len(curve.grid) // 50], curve.span.high, *curve.jumps.ravel()[:_MOST_POINTS]]


def between_words(evidence: Evidence, curve: JoinedCurve) -> str:
    """What was checked between budgets at single sizes."""
    if not curve.stretches:
        return "The sizes between them are not checked: no row can be worked out anew there."
    words = (
        "Between them, the budgets are evaluated in full."
        if all(stretch.in_full for stretch in curve.stretches)
        else "The sizes between them are not checked in full: rows that follow the size are worked out there, "
        "but a typed figure is known only at its own size."
    )
    whole = evidence.span
    ends = [whole.low, *(end for span in curve.covered() for end in (span.low, span.high)), whole.high]
    gaps = [
        " and ".join(whole.measure.unit.after(trimmed(whole.measure.express(end), 6)) for end in (low, high))
        for low, high in zip(ends[::2], ends[1::2], strict=True)
        if high - low > 1e-9 * (whole.high - whole.low)
    ]
    return f"{words} Nothing could be worked out between {', or between '.join(gaps)}." if gaps else words


def claim_series(label: str, style: str, evidence: Evidence, claimed: Claimed, span: Span) -> dict[str, Any]:
    sizes = np.linspace(span.low, span.high, 25)
    return _series(label, style, evidence, sizes, claimed(sizes))


def plot(
    evidence: Evidence, quantity: str, series: Sequence[dict[str, Any]], verdicts: Sequence[Verdict]
) -> dict[str, Any]:
    failed = [verdict.margin for verdict in verdicts if not verdict.margin.holds]
    marks = _series("Where it fails", "failure", evidence, [m.size for m in failed], [m.expanded for m in failed])
    return {
        "x_label": f"{quantity} ({evidence.span.measure.unit.text})",
        "y_label": f"U ({evidence.unit.text})",
        "series": [*series, marks] if failed else list(series),
    }


def range_panel(found: RangeResult, sources: Mapping[str, str]) -> dict[str, Any]:
    evidence, span, claim = found.evidence, found.over.span, found.claim
    series = [
        *budget_series("U of the budget", evidence, evidence.full),
        claim_series(f"Fitted: {found.line.text}", "fit", evidence, found.line.claimed, span),
    ]
    if claim:
        whole = claim.with_resolution(evidence.resolution)
        series.append(claim_series(f"Claim: {claim.text}", "claim", evidence, whole, span))
    fits = [
        ("Line", found.line),
        ("Quadrature", found.quadrature),
        *((span_text(part.span), part) for part in found.sub_ranges),
    ]
    return {
        "quantity": found.over.quantity,
        "span": span_text(span),
        "size_unit": span.measure.unit.text,
        "fits": [(name, fit.text, f"{(fit.ratio - 1) * 100:.0f} %") for name, fit in fits],
        "has_sub_ranges": bool(found.sub_ranges),
        "claim": claim.text if claim else "",
        "holds": found.verdict.margin.holds if found.verdict else None,
        "verdict": verdict_words(found.verdict, evidence) if found.verdict else "",
        "dominant": [
            (sources[key], " to ".join(span.measure.unit.after(trimmed(span.measure.express(end), 3)) for end in ends))
            for key, *ends in found.dominant[:12]
        ],
        "plot": plot(evidence, found.over.quantity, series, [found.verdict] if found.verdict else []),
    }
