"""Checks a claim, as it was printed, against budgets that may have changed since."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from budgets.display.ranges import verdict_words
from budgets.engine.errors import InputError
from budgets.engine.formula import Kind
from budgets.engine.ranges.claim import Claim, check, understand
from budgets.engine.ranges.scope_words import read_span, span_text
from budgets.engine.ranges.span import Size, Span
from budgets.engine.units import compatible

from .basis import basis_of
from .cmc import Cmc


def shortfall(cmc: Cmc, documents: Sequence[Mapping[str, Any]], quantity: str) -> str:
    """Where the budgets exceed the claim. Nothing if it holds."""
    try:
        evidence = basis_of(documents, quantity).on_scale(cmc.measure.unit).evidence
        if not compatible(evidence.unit, cmc.unit):
            return f"Its budgets are now {evidence.unit.describe()}."
        verdicts = []
        for span, written, remark in _readings(cmc):
            low, high = (evidence.span.locate(Size(end, span.measure)) for end in (span.low, span.high))
            now = Span(low, high, span.measure)
            evidence.full.include(np.array([low, high]))
            if not evidence.full.within(now).any():
                return f"No budget lies in {span_text(span)} any more."
            claim = written.converted(cmc.unit, evidence.unit).shifted(
                -Size(0, span.measure).like(evidence.span.measure)
            )
            verdicts.append((check(claim, evidence, now, cmc.printed["with_device"]), remark))
    except InputError as error:
        return f"It cannot be checked against its budgets. {error}"
    worst, remark = min(verdicts, key=lambda found: found[0].margin.ratio)
    return "" if worst.margin.holds else verdict_words(worst, evidence) + remark


def _readings(cmc: Cmc) -> Iterator[tuple[Span, Claim, str]]:
    """Version 0.1.0 took a share of a temperature on the budget's scale, whichever the range was printed on.

    Such a claim keeps its figure, and must also hold as a customer would read it.
    """
    for (span, claim), row in zip(cmc.rows, cmc.printed["rows"], strict=True):
        yield span, claim, ""
        if claim.has_share and cmc.measure.kind is Kind.ON_SCALE:
            scale = read_span(row["range"]).measure.unit
            if scale.scale_zero != cmc.measure.unit.scale_zero:
                read = understand(claim.text, cmc.measure._replace(unit=scale), cmc.unit, claim.letter_unit)
                yield span, read, f" That is with its share taken in {scale.text}, as its range is printed."
