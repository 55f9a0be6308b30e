"""Reads one spec: `±(0.5 % rdg + 2 counts)`, `+20 µin / -0`, `≤ 30 µin`, or a formula in L."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from ..errors import InputError, quote
from ..formula.parser import MAX_LENGTH
from ..formula.tokens import NUMBER, exact, lone_literal
from ..sizes.scope_words import MAX_LENGTH as MAX_WORDS
from ..sizes.scope_words import plain_numbers
from ..units import Unit, compatible, parse_unit
from ..units.reading import normalise
from . import spellings
from .spellings import Base

_SIGNED = rf"[-+]? ?{NUMBER.pattern}"
_SHARES = {
    base: re.compile(rf"(.+?) ?(?:of )?(?:the )?(?<![a-z/])(?:{words})\.?", re.I)
    for base, words in spellings.SHARE_OF.items()
}
_STEPS = re.compile(rf"({NUMBER.pattern}|1/2|½) ?(?:{spellings.STEPS})\.?", re.I)
_EITHER = f"({spellings.LARGER}|{spellings.SMALLER})"
_WHICHEVER = re.compile(rf",? ?\(?whichever is (?:the )?{_EITHER}\)?\.?$|^(?:the )?{_EITHER} of ", re.I)
_UNEQUAL = re.compile(r"([-+].+?|0(?: [^/]+?)?) ?(?:/|,| to) ?([-+].+|0(?: .+)?)")
_FIGURE = rf"{NUMBER.pattern}(?: ?[^-+±/*()\d\s][^-+±/*()\s]*)?"
_SIDE_BY_SIDE = re.compile(rf"([-+] ?{_FIGURE}) ?([-+] ?{_FIGURE})")
_DASH = re.compile(r"(?<=[^-+*/^( ])(?<![0-9.][eE]) ?- ?")
_PLAIN = rf"({NUMBER.pattern})(?: ?(?!(?:{spellings.STEPS}|ppm)\b)[^\W\d_]+| ?°[CF]?)?"
_OF_SIZE = re.compile(rf"{_PLAIN} ?(±|/) ?{_PLAIN}")
_BRACKET = re.compile(
    rf"±? ?\((?P<constant>{NUMBER.pattern}) ?\+ ?(?P<times>{NUMBER.pattern})? ?\*? ?\|?(?P<letter>[LtT])\|?"
    rf"(?: ?/ ?(?P<over>{NUMBER.pattern}))?\) ?(?P<unit>[^ ,;()]+)(?:[,;]? \(?(?:where )?L in (?P<per>[^ )]+)\)?)?"
)
_BOUNDS = {
    True: re.compile(rf"(?:{spellings.AT_MOST}) ?(.+)|(.+?),? (?:{spellings.MAXIMUM})", re.I),
    # A bare number before “min” is minutes.
    False: re.compile(rf"(?:{spellings.AT_LEAST}) ?(.+)|(.*[^0-9.,]),? (?:{spellings.MINIMUM})", re.I),
}


@dataclass(frozen=True)
class Multiple:
    """A term that is so many times its base."""

    text: str  # the factor as written, such as 0.5 %
    factor: Fraction
    base: Base
    # A ratio with no word after it. It is a figure in its own right where the size is a ratio too.
    bare_unit: Unit | None = None


Term = Multiple | str  # text is a formula in L


@dataclass(frozen=True)
class Amount:
    """The largest, or the smallest, of some sums."""

    sums: tuple[tuple[Term, ...], ...]
    choice: str = "max"
    has_plus: bool = False  # as one side of a drawing's tolerance has

    def terms(self) -> Iterator[Term]:
        return (term for terms in self.sums for term in terms)


@dataclass(frozen=True)
class Unequal:
    sides: tuple[tuple[int, Amount], ...]  # each with its sign


@dataclass(frozen=True)
class Bound:
    """A limit on the value read, not on its error."""

    figure: str
    is_upper: bool


Spec = Amount | Unequal | Bound


@lru_cache(maxsize=2048)
def read_spec(text: str) -> Spec:
    if len(text) > MAX_LENGTH:
        raise InputError(f"This has {len(text):,} characters; the limit is {MAX_LENGTH:,}. Write it as a table.")
    words = re.sub(r"\+ ?/ ?-|\+-", "±", normalise(text))
    has_function = re.search(r"\w\(", words)
    if not has_function and len(words) <= MAX_WORDS:  # a function's commas are no decimal marks
        words = plain_numbers(words)
    for is_upper, pattern in _BOUNDS.items():
        if found := pattern.fullmatch(words):
            figure = found[1] or found[2]
            return _amount(figure) if figure.startswith("±") else Bound(figure, is_upper)
    if words.startswith(("<", ">")):
        raise InputError(f"A value on a limit is inside it. Write {'≤' if words[0] == '<' else '≥'} for {words[0]}.")
    if not has_function and (found := _UNEQUAL.fullmatch(words) or _side_by_side(words)):
        return _unequal(found[1], found[2])
    # Two figures that are close are no division.
    if (pair := _OF_SIZE.fullmatch(words)) and (
        pair[2] == "±" or math.isclose(float(pair[1]), float(pair[3]), rel_tol=0.2)
    ):
        raise InputError(f"{quote(text)} looks like limits of size. Write only the error allowed, as in ±0.0002 in.")
    return replace(_amount(_without_bracket(words)), has_plus=words.startswith("+"))


def _side_by_side(words: str) -> re.Match[str] | None:
    """`+20 µin -0`. With two signs alike it is a sum."""
    found = _SIDE_BY_SIDE.fullmatch(words)
    return found if found and found[1][0] != found[2][0] else None


def is_dashed_pair(text: str) -> bool:
    """`6 - 2` may be +6/−2, a range or a subtraction. Anything more, as `10 ppm * L - 2 µV`, is a formula."""
    parts = _DASH.split(_bare(normalise(text[:MAX_WORDS])))
    with suppress(InputError):
        if len(parts) == 2 and (one := lone_literal(parts[0])) and (other := lone_literal(parts[1])):
            return compatible(one.unit, other.unit) or not (one.unit.symbols and other.unit.symbols)
    return False


def _without_bracket(words: str) -> str:
    """`(10 + 2L) µin` and `(0.15 + 0.002|t|) °C`, whose one unit stands after the bracket."""
    found = _BRACKET.fullmatch(words)
    if found is None:
        return words
    unit, slope = parse_unit(found["unit"]), float(found["times"] or 1) / (float(found["over"] or 1) or math.inf)
    per = found["per"] or {"µin": "in"}.get(unit.text) or unit.is_degree * unit.text
    if not per:
        raise InputError(f"Say which unit {found['letter']} is in, as in (2 + 4L) µm, L in m.")
    if unit.is_degree:
        return f"{found['constant']} {unit.text} + {slope:.15g} rdg"
    # Any other size is taken by its magnitude anyway, but a level keeps its sign.
    size = "abs(L)" if "|" in words and parse_unit(per).is_level else "L"
    return f"{found['constant']} [{unit.text}] + {slope:.15g} [{unit.text}] * {size} / 1 [{parse_unit(per).text}]"


def _unequal(*sides: str) -> Unequal:
    suffixes = [re.sub(f"^{_SIGNED}", "", side) for side in sides]
    whole = [side if suffix else side + max(suffixes) for side, suffix in zip(sides, suffixes, strict=True)]
    return Unequal(tuple((-1 if side[0] == "-" else 1, _amount(side.lstrip("+- "))) for side in whole))


def _amount(words: str) -> Amount:
    wording = _WHICHEVER.search(words) or _WHICHEVER.search(words := _bare(words))
    if wording is None:
        if re.search(r" or ", words):
            raise InputError(f"{quote(words)} does not say which applies. Add “whichever is greater”.")
        return Amount((_sum(words),))
    choices = re.split(r",? (?:or|and) ", _bare(words.replace(wording[0], "")))
    is_larger = re.fullmatch(spellings.LARGER, wording[1] or wording[2], re.I)
    return Amount(tuple(map(_sum, choices)), "max" if is_larger else "min")


def _bare(words: str) -> str:
    """Without a leading ±, or brackets round the whole."""
    words = words.strip().removeprefix("±").strip()
    is_wrapped = words[:1] in ("(", "[") and all(depth for _, depth in list(_depths(words))[:-1])
    return words[1:-1].strip() if is_wrapped and words[-1] in ")]" else words


def _depths(words: str) -> Iterator[tuple[str, int]]:
    depth = 0
    for character in words:
        depth += (character in "([") - (character in ")]")
        yield character, depth


def _sum(words: str) -> tuple[Term, ...]:
    terms = [""]
    for character, depth in _depths(_bare(words)):
        is_operand = terms[-1].strip() and not re.search(r"(?:[0-9.][eE]|[-*/^] ?)$", terms[-1])
        if character in "+±" and not depth and is_operand:
            terms.append("")
        else:
            terms[-1] += character
    parts = [term.strip() for term in terms]
    # Beside a share, a datasheet's 2d is digits. Anywhere else it is days.
    parts = [re.sub(r"^([0-9]+) ?d$", r"\1 digits", part) for part in parts] if "%" in words else parts
    return tuple(own if isinstance(own := _term(_bare(part)), Multiple) else part for part in parts)


def _term(words: str) -> Term:
    if steps := _STEPS.fullmatch(words):
        is_carats = re.fullmatch(rf"{NUMBER.pattern} ?ct", words)
        number = "0.5" if steps[1] in ("1/2", "½") else steps[1]
        return words if is_carats else Multiple(number, exact(number), Base.STEP)
    for base, pattern in _SHARES.items():
        if (found := pattern.fullmatch(words)) and (ratio := lone_literal(found[1].rstrip(" *"))):
            if ratio.unit.dimension or ratio.unit.angle:
                raise InputError(f"In {quote(words)}, {ratio.unit.text} is no share. Write it in % or ppm.")
            return Multiple(found[1].rstrip(" *"), ratio.number * ratio.unit.exact_factor, base)
    ratio = lone_literal(words)
    if ratio and ratio.unit.symbols and not (ratio.unit.dimension or ratio.unit.angle):
        return Multiple(words, ratio.number * ratio.unit.exact_factor, Base.READING, ratio.unit)
    return words
