"""Whether the recorded conditions were inside an environment spec."""

from collections.abc import Iterator, Mapping
from typing import Any

from budgets.engine import InputError, quote
from budgets.engine.formula import Kind
from budgets.engine.specs import Size, Span, read_size, read_span
from budgets.engine.units import with_symbols

_NOISE = 1e-9


def read_temperature(text: str) -> Span:
    span = read_span(text)
    if span.measure.kind is not Kind.ON_SCALE:
        raise InputError(f"Found {quote(text)}. Write it like 20.2 °C, or (19.8 to 20.3) °C.")
    return span


def read_humidity(text: str) -> tuple[float, float]:
    span = read_span(text)
    ends = span.measure.express(span.low), span.measure.express(span.high)
    if span.measure.unit.text not in ("%", "%RH", "1") or not 0 <= ends[0] <= ends[1] <= 100:
        raise InputError(f"Found {quote(text)}. Write it like 45 %RH, or (40 to 50) %RH.")
    return ends


def departures(temperature: str, humidity: str, name: str, limits: Mapping[str, Any]) -> Iterator[str]:
    recorded, nominal = read_temperature(temperature), read_size(f"{limits['nominal']!r} {limits['scale']}")
    furthest = max(
        abs(Size(end, recorded.measure).like(nominal.measure) - nominal.value) for end in (recorded.low, recorded.high)
    )
    if furthest > limits["limit"] * nominal.measure.unit.factor + _NOISE:
        allowed = f"({limits['nominal']:g} ± {limits['limit']:g}) {limits['scale']}"
        yield f"The temperature, {with_symbols(temperature)}, was outside the {allowed} of “{name}”."
    low, high = limits["humidity_low"] or 0, 100 if limits["humidity_high"] is None else limits["humidity_high"]
    if humidity and not all(low - _NOISE <= end <= high + _NOISE for end in read_humidity(humidity)):
        yield f"The humidity, {humidity}, was outside the ({low:g} to {high:g}) %RH of “{name}”."
