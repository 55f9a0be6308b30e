"""Whether the recorded conditions were inside an environment spec."""

from collections.abc import Iterator, Mapping
from typing import Any

from budgets.engine import DOCUMENT, InputError, quote
from budgets.engine.formula import Kind
from budgets.engine.sizes import Size, Span, read_size, read_span
from budgets.engine.units import with_symbols
from budgets.models import Environment

from ..models.certificate_content import Content
from .assessed import Assessment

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


def check_conditions(found: Assessment, original: Content | None) -> None:
    work, errors = found.work, len(found.problems.found)
    # Each spec as a budget was approved with it, since its uncertainty assumes that, and as it stands now.
    sources = [source for budget in found.budgets for source in budget.frozen["sources"] if "limits" in source]
    found.rooms = list(Environment.objects.filter(pk__in=[work["environment"] or 0, *(own["id"] for own in sources)]))
    specs = [(own["name"], own["limits"]) for own in sources]
    approved = [(own["id"], own["limits"]) for own in sources]
    specs += [(str(room), room.limits()) for room in found.rooms if (room.pk, room.limits()) not in approved]
    if found.budgets and not specs:
        found.refuse("environment", "No budget draws on an environment spec. Choose the one that the work was done in.")
    recorded = ("temperature", "humidity", "environment")
    is_as_before = original and all(work.get(name) == original["source"]["work"].get(name) for name in recorded)
    if original and is_as_before and all(own.as_issued(original) for own in found.tests if own.budget):
        found.departures = original["accepted_departures"]  # a spec that has changed since says nothing of that day
        return
    if not work["humidity"] and any(spec["humidity_low"] or spec["humidity_high"] for _, spec in specs):
        found.refuse("humidity", "The environment spec limits the humidity. Record it.")
    for name, text, reader in (
        ("temperature", work["temperature"], read_temperature),
        ("humidity", work["humidity"], read_humidity),
    ):
        with found.problems.at(DOCUMENT.field(name)):
            if text:
                reader(text)
    if work["temperature"] and len(found.problems.found) == errors:
        outside = (words for spec in specs for words in departures(work["temperature"], work["humidity"], *spec))
        found.departures = list(dict.fromkeys(outside))
