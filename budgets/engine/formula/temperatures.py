"""Tells a temperature from a difference of temperatures, and refuses where either could be meant."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..errors import InputError, quote
from ..units import Unit
from .measure import Kind, Role
from .terms import Builder, Term
from .tokens import Literal

ABSOLUTE_ZERO = Fraction("-273.15")
# From here up, a figure in K beside a °C temperature may well be a temperature itself.
LARGE_KELVINS = 50


def kind_of(literal: Literal, role: Role) -> Kind:
    unit = literal.unit
    if unit.is_degree and role is Role.VALUE:
        return Kind.DEGREES
    if not unit.is_temperature:
        return Kind.PLAIN
    if unit.scale_zero is None:
        return Kind.DIFFERENCE if unit.text.startswith("Δ") else Kind.PLAIN
    large = not unit.is_degree and literal.number * unit.exact_factor >= LARGE_KELVINS
    return Kind.KELVIN if large else Kind.PLAIN


def celsius(number: Fraction, unit: Unit) -> Fraction:
    assert unit.scale_zero is not None
    temperature = number * unit.exact_factor + unit.scale_zero
    if temperature < ABSOLUTE_ZERO:
        raise InputError(f"The temperature is below absolute zero. For a difference, write Δ{unit.text}.")
    return temperature


def is_degree_literal(term: Term) -> bool:
    return term.literal is not None and term.literal.unit.is_degree


def on_scale(builder: Builder, term: Term) -> Term:
    """The term as a temperature where it can be one: a literal in °C or °F, or a large figure in K."""
    if term.literal and (is_degree_literal(term) or term.kind is Kind.KELVIN):
        return Term(builder.constant(celsius(term.literal.number, term.unit)), term.unit, temperatures=1)
    if term.kind is Kind.KELVIN:
        zero = Term(builder.constant(ABSOLUTE_ZERO), term.unit)
        return Term(builder.apply("+", [term, zero]), term.unit, temperatures=1)
    return term


def refuse_on_scale(term: Term) -> None:
    if term.temperatures:
        subject = quote(term.name) if term.name else "Part of this formula"
        scale = term.unit.text if term.unit.is_degree else "°C"
        raise InputError(
            f"{subject} is a temperature on the {scale} scale, and this needs a difference. Subtract a reference, "
            f"as in (t - 20 °C). If it is a difference already, write it in Δ{scale} (delta_deg{scale[1]}); "
            "if you mean the absolute temperature, write it in K."
        )


def _either_meaning(term: Term) -> InputError:
    subject = quote(term.name) if term.name else f"A figure in {term.unit.text}"
    return InputError(
        f"{subject} could be a temperature or a difference beside °C or °F. "
        "Make each temperature a quantity of its own, in °C or °F, and write a difference in Δ°C, Δ°F or ΔK."
    )


def _may_be_temperature(term: Term) -> bool:
    return term.kind in (Kind.KELVIN, Kind.DEGREES) or is_degree_literal(term)


def align_difference(builder: Builder, left: Term, right: Term) -> tuple[Term, Term]:
    """The two sides of a subtraction, with what stands beside a temperature read as one too."""
    if left.temperatures > 0 and not right.temperatures:
        if right.literal is None and _may_be_temperature(right):
            raise _either_meaning(right)
        right = on_scale(builder, right)
        if right.literal and right.unit.scale_zero is not None:  # t − 0.5 K
            raise _either_meaning(right)
    elif right.temperatures > 0 and not left.temperatures:
        left = on_scale(builder, left)
    elif _on_different_scales(left, right):
        raise _either_meaning(left)
    return left, right


def _on_different_scales(left: Term, right: Term) -> bool:
    if left.kind is Kind.PLAIN and right.kind is Kind.PLAIN:  # as in an estimate, where both are differences
        return False
    cryogenic = left.unit.text == "K" and right.literal is not None and right.literal.number < -200
    doubtful = (_may_be_temperature(left) or cryogenic) and _may_be_temperature(right)
    return doubtful and left.unit.scale_zero != right.unit.scale_zero


def check_addition(left: Term, right: Term) -> None:
    for temperature, other in ((left, right), (right, left)):
        if temperature.temperatures and other.literal and other.literal.number == -ABSOLUTE_ZERO:
            raise InputError("Temperatures convert by themselves. Leave out the 273.15, and give the result in K.")


def kind_of_sum(left: Term, right: Term, subtracting: bool) -> Kind:
    kinds = (left.kind, right.kind)
    if (
        left.temperatures
        or right.temperatures
        or (subtracting and _may_be_temperature(left) and left.kind is right.kind)
    ):
        return Kind.DIFFERENCE
    carried = kinds[:1] if subtracting and right.kind is Kind.DEGREES else kinds
    return next((kind for kind in (Kind.KELVIN, Kind.DEGREES, Kind.DIFFERENCE) if kind in carried), Kind.PLAIN)


def align_compared(builder: Builder, terms: Sequence[Term]) -> list[Term]:
    """Terms that are compared with each other: all temperatures, or none."""
    in_kelvins = any(term.kind is Kind.KELVIN for term in terms) and any(map(is_degree_literal, terms))
    if not in_kelvins and not any(term.temperatures for term in terms):
        for term in terms:
            if term.literal is None and any(_on_different_scales(term, other) for other in terms):
                raise _either_meaning(term)
        return list(terms)
    aligned = [on_scale(builder, term) for term in terms]
    if any(term.temperatures != 1 for term in aligned):
        raise InputError(
            "A temperature is compared with a difference of temperatures. Write them all in °C or °F, or all in Δ°C."
        )
    return [replace(term, kind=Kind.PLAIN) for term in aligned]
