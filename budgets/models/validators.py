"""The engine's checks of figures, as Django validators."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError

from ..engine.errors import InputError
from ..engine.formula import Role
from ..engine.ranges.span import read_size
from ..sized import Sized, check_expansion, require_unit


@contextmanager
def as_validation(field: str | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise ValidationError({field: str(error)} if field else str(error)) from None


@as_validation()
def size(text: str) -> None:
    require_unit(read_size(text), text)


@as_validation()
def step_size(text: str) -> None:
    require_unit(step := read_size(text, Role.SPREAD), text)
    if step.value <= 0:
        raise InputError("Write a figure above zero.")


@as_validation()
def limit_by_size(text: str) -> None:
    Sized(text).check()


@as_validation()
def figure_by_size(text: str) -> None:
    Sized(text, exact=True).check()


@as_validation()
def expansion(text: str) -> None:
    check_expansion(text)


@as_validation()
def expansion_doubt(text: str) -> None:
    check_expansion(text)
    Sized(text).check()


def finite(number: float) -> None:
    if not math.isfinite(number) or abs(number) > 1e9:
        raise ValidationError("Write an ordinary number.")
