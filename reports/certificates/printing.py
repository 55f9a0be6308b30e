"""A calibration's results in the words and digits of its certificate."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from budgets.display.figures import significant
from budgets.engine.coverage import percent
from budgets.engine.rounding import last_place, plain, round_significant, round_to_place
from budgets.engine.statement import show_k
from budgets.engine.units import Unit, parse_unit

from .work import SERIES

Points = Sequence[Mapping[str, Any]]

_WORST_FIRST = ("fail", "conditional-fail", "conditional-pass", "pass")
_RULES = {
    "none": "No statement of conformity is made.",
    "simple": "Simple acceptance (ILAC G8): a result passes if its error is within the tolerance, with no guard band.",
    "guarded": "Guarded acceptance (ILAC G8): a result passes if its error is within the tolerance less {w}.",
    "non-binary": (
        "Non-binary statement (ILAC G8), with a guard band of {w}: pass within the tolerance less the guard band, "
        "conditional pass up to the tolerance, conditional fail up to a guard band past it, and fail beyond."
    ),
    "method-6": (
        "Method 6 of the handbook to ANSI/NCSL Z540.3: a result passes if its error is within the tolerance less a "
        "guard band that depends on the TUR. Over a population of items, the risk of false acceptance is under 2 %."
    ),
}


def _exponent(digits: str) -> int:
    return int(Decimal(digits).as_tuple().exponent)


def _fixed(figure: float, place: int, signed: bool = False) -> str:
    rounded = round_to_place(figure, place)
    return (("+" if signed and rounded > 0 else "") + plain(rounded)).replace("-", "−")


def error_unit(readings: Unit, uncertainty: Unit) -> Unit:
    """U's own unit where that only moves the decimal point, so that error, tolerance and U read side by side."""
    shift = math.log10(readings.exact_factor / uncertainty.exact_factor)
    return uncertainty if abs(shift - round(shift)) < 1e-9 else readings


def table(points: Points, series: str, unit_text: str, has_claim: bool) -> dict[str, Any] | None:
    measured = [
        (number, point, point[series]) for number, point in enumerate(points, start=1) if point and point[series]
    ]
    if not measured:
        return None
    unit, uncertainty = parse_unit(unit_text), parse_unit(measured[0][2]["unit"])
    errors = error_unit(unit, uncertainty)
    to_error = unit.exact_factor / errors.exact_factor
    # Each column has one last place: U's second digit, or the readings' if finer. A limit may add one more.
    places = [
        last_place(round_significant(float(own["reported"]), 2), uncertainty.exact_factor / unit.exact_factor)
        for _, _, own in measured
    ]
    places += [_exponent(reading) for _, _, own in measured for reading in own["readings"]]
    limits = [point[end] for _, point, _ in measured for end in ("lower", "upper") if point[end]]
    place = min(0, max(min(places) - 1, min([*places, *map(_exponent, limits)])))
    while any(_seems_on_a_limit(own["error"], point, place) for _, point, own in measured):
        place -= 1
    error_place = place + round(math.log10(to_error))
    nominal_place = min(0, *(_exponent(point["nominal"]) for _, point, _ in measured))

    def as_error(figure: str | float, signed: bool = True) -> str:
        return _fixed(float(Fraction(str(figure)) * to_error), error_place, signed)

    def tolerance(lower: str | None, upper: str | None) -> str:
        if lower and upper:
            return (
                f"±{as_error(upper, False)}"
                if Decimal(lower) == -Decimal(upper)
                else f"{as_error(lower)} to {as_error(upper)}"
            )
        return f"≥ {as_error(lower)}" if lower else f"≤ {as_error(upper)}" if upper else ""

    decimals = max(len(own["reported"].partition(".")[2]) for _, _, own in measured)
    to_plot = float(uncertainty.exact_factor / errors.exact_factor)
    k_decimals = any(own["k"] != int(own["k"]) for _, _, own in measured)
    lines = [
        {
            "number": number,
            "nominal": _fixed(float(point["nominal"]), nominal_place),
            "reference": _fixed(float(point["reference"]), place),
            "mean": _fixed(own["mean"], place),
            "readings": " ".join(own["readings"]),
            "error": as_error(own["error"]),
            "tolerance": tolerance(point["lower"], point["upper"]),
            "expanded": own["reported"],
            "converted": ""
            if errors is uncertainty
            else plain(round_significant(float(own["reported"]) * to_plot, 2, "up")),
            "padding": _padding(own["reported"], decimals),
            "k": f"{own['k']:.2f}" if k_decimals else show_k(own["k"]),
            "tur": significant(own["tur"], 2) if own.get("tur") else "",
            "conformance": _conformance(own["conformance"]) if "conformance" in own else "",
            "outcome": own.get("outcome", "").replace("-", " "),
            "raised_to_cmc": own["raised_to_cmc"],
            "outside_scope": has_claim and own["cmc"] is None,
            "nothing_can_pass": bool(own.get("note")),
        }
        for number, point, own in measured
    ]
    marks = [
        {
            "nominal": float(point["nominal"]),
            "error": own["error"] * float(to_error),
            "expanded": float(own["reported"]) * to_plot,
        }
        | {end: float(Fraction(point[end]) * to_error) if point[end] else None for end in ("lower", "upper")}
        for _, point, own in measured
    ]
    units = {"unit": unit.text, "error_unit": errors.text, "uncertainty_unit": uncertainty.text}
    return {"series": series, "title": SERIES[series], "lines": lines, "marks": marks, **units}


def _seems_on_a_limit(error: float, point: Mapping[str, Any], place: int) -> bool:
    """An error just past a limit must not print as equal to it, beside the word Fail."""
    limits = [float(point[end]) for end in ("lower", "upper") if point[end]]
    return any(error != limit and round_to_place(error, place) == round_to_place(limit, place) for limit in limits)


def _padding(digits: str, decimals: int) -> str:
    """Unseen characters that line U's decimal points up without giving it digits that it does not have."""
    own = len(digits.partition(".")[2])
    return ("." if decimals and not own else "") + "0" * (decimals - own)


def _conformance(probability: float) -> str:
    return "> 99.9" if probability > 0.999 else "< 0.1" if probability < 0.001 else f"{probability * 100:.1f}"


def _outcomes(points: Points, *series: str) -> list[str]:
    """Each point counts with the first of these series that it has."""
    return [next(point[name] for name in series if point[name]).get("outcome", "") for point in points if point]


def outcome(points: Points) -> str:
    """The worst, as the item was left."""
    return next((word for word in _WORST_FIRST if word in _outcomes(points, "left", "found")), "")


def _uncertainty_statement(points: Points) -> str:
    all_series = [point[name] for point in points if point for name in SERIES if point[name]]
    factors, probabilities = {show_k(own["k"]) for own in all_series}, {own["probability"] for own in all_series}
    which = f"k = {min(factors)}" if len(factors) == 1 else "k that is given beside it"
    sentence = (
        f"Each expanded uncertainty U is the combined standard uncertainty multiplied by the coverage factor {which}"
    )
    if len(probabilities) == 1 and None not in probabilities:
        sentence += f", for a coverage probability of about {percent(min(probabilities))}"
    return sentence + ". It was evaluated by the GUM (JCGM 100), for this item."


def _conformity(points: Points, adjusted: bool) -> list[tuple[str, str]]:
    stated = []
    for title, series in (("As found", ("found",)), ("As left", ("left", "found")))[: 1 + adjusted]:
        words = _outcomes(points, *series)
        counts = [f"{words.count(word)} {word.replace('-', ' ')}" for word in reversed(_WORST_FIRST) if word in words]
        unmeasured = sum(not point["left"] for point in points if point) if title == "As left" else 0
        if counts and unmeasured:
            stated.append((title, f"{', '.join(counts)}, counting {unmeasured} not measured again as found"))
        elif counts:
            stated.append(
                (
                    title if adjusted else "Results",
                    f"{', '.join(counts)}, of {len(words)} point{'s' * (len(words) > 1)}",
                )
            )
    return stated


def printed(content: Mapping[str, Any]) -> dict[str, Any]:
    points, has_claim = content["points"], bool(content["claim"])
    tables = (
        [found for series in SERIES if (found := table(points, series, content["unit"], has_claim))]
        if any(points)
        else []
    )
    lines = [line for own in tables for line in own["lines"]]
    r = content["r"] or "1"
    return {
        "tables": tables,
        "adjusted": len(tables) > 1,
        "accredited": has_claim and not all(line["outside_scope"] for line in lines),
        **{mark: any(line[mark] for line in lines) for mark in ("raised_to_cmc", "outside_scope", "nothing_can_pass")},
        "statement": _uncertainty_statement(points) if tables else "",
        "rule": _RULES[content["rule"]].format(w="U" if r == "1" else f"{r} × U"),
        "conformity": _conformity(points, len(tables) > 1),
        "outcome": outcome(points),
    }
