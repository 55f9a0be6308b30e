"""Moves a formula written for one place into a budget, without changing what it means."""

from collections.abc import Collection, Mapping

from ..units.reading import normalise
from .tokens import Literal, Token, lone_literal, tokenise

_SPACED = ("+", "-", "*", "/")


def rewrite(text: str, names: Mapping[str, str], declared: Collection[str], as_difference: bool) -> str:
    """Replace `names`, bracket units that the budget has quantities named like, and spell °C as Δ°C if asked."""
    text = normalise(text)
    literal = lone_literal(text)
    tokens = [Token(text, literal)] if literal else tokenise(text, frozenset(names))
    pieces: list[str] = []
    for before, token in zip([Token("("), *tokens], tokens, strict=False):
        if token.literal:
            pieces.append(_literal(token.text, token.literal, declared, as_difference))
        elif token.text in _SPACED and before.text not in (*_SPACED, "(", ",", "^"):
            pieces.append(f" {token.text} ")
        else:
            pieces.append(", " if token.text == "," else names.get(token.text, token.text))
    return "".join(pieces)


def _literal(text: str, literal: Literal, declared: Collection[str], as_difference: bool) -> str:
    number = repr(float(literal.number)).removesuffix(".0")
    if not literal.unit.symbols:
        return number
    if as_difference and literal.unit.is_degree:
        return f"{number} Δ{literal.unit.text}"
    words = text.replace("/", " ").replace("*", " ").replace("^", " ").replace("(", " ").replace(")", " ").split()
    clashes = any(word.lstrip("+-.0123456789").rstrip("²³⁻¹") in declared for word in words)
    return f"{number} [{literal.unit.text}]" if clashes else text
