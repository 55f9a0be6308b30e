"""Tells a temperature from a difference of temperatures, and refuses where either could be meant."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..errors import InputError, quote
from ..units import Unit
from .measure import Kind
from .terms import Builder, Term
from .tokens import Literal

ABSOLUTE_ZERO = Fraction("-273.15")
# From here up, a figure in K beside a °C temperature may well be a temperature itself.
LARGE_KELVINS = 50


def kind_of(literal: Literal) -> Kind:
    unit = literal.unit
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
    subject = quote(term.name) if term.name else "A figure in K"
    return InputError(
        f"{subject} could be a temperature or a difference beside °C or °F. "
        "Write a temperature in °C, and a difference in ΔK or Δ°C."
    )


def align_difference(builder: Builder, left: Term, right: Term) -> tuple[Term, Term]:
    """The two sides of a subtraction, with what stands beside a temperature read as one too."""
    if left.temperatures > 0 and not right.temperatures:
        if right.literal is None and right.kind is Kind.KELVIN:
            raise _either_meaning(right)
        right = on_scale(builder, right)
        if right.literal and right.unit.scale_zero is not None:  # t − 0.5 K
            raise _either_meaning(right)
    elif right.temperatures > 0 and not left.temperatures:
        left = on_scale(builder, left)
    elif (left.kind is Kind.KELVIN and is_degree_literal(right)) or (
        right.kind is Kind.KELVIN and is_degree_literal(left)
    ):
        raise _either_meaning(left if left.kind is Kind.KELVIN else right)
    return left, right


def kind_of_sum(left: Term, right: Term, subtracting: bool) -> Kind:
    kinds = (left.kind, right.kind)
    if left.temperatures or right.temperatures or (subtracting and kinds == (Kind.KELVIN, Kind.KELVIN)):
        return Kind.DIFFERENCE
    if Kind.KELVIN in kinds:
        return Kind.KELVIN
    return Kind.DIFFERENCE if Kind.DIFFERENCE in kinds else Kind.PLAIN


def align_compared(builder: Builder, terms: Sequence[Term]) -> list[Term]:
    """Terms that are compared with each other: all temperatures, or none."""
    in_kelvins = any(term.kind is Kind.KELVIN for term in terms) and any(map(is_degree_literal, terms))
    if not in_kelvins and not any(term.temperatures for term in terms):
        return list(terms)
    aligned = [on_scale(builder, term) for term in terms]
    if any(term.temperatures != 1 for term in aligned):
        raise InputError(
            "A temperature is compared with a difference of temperatures. Write them all in °C or °F, or all in Δ°C."
        )
    return [replace(term, kind=Kind.PLAIN) for term in aligned]
