"""Which rows move together: stated correlations, paired readings and common sources."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

import numpy as np

from . import fields as read
from .contributor import Contributor
from .errors import DOCUMENT, InputError, Problems, quote, suggest
from .fields import Fields
from .shape import CORRELATION, correlation_place

# id → id → r, both ways round, for every pair whose r is not zero.
Correlations = Mapping[str, Mapping[str, float]]


def read_correlations(
    stated: Sequence[object],
    contributors: Mapping[str, Contributor],
    ids: Collection[str],
    problems: Problems,
) -> Correlations:
    """`contributors` are the sound rows; `ids` also names those at fault."""
    errors_before = len(problems.found)
    pairs = _common_pairs(contributors)
    seen: set[frozenset[str]] = set()
    for index, entry in enumerate(stated):
        fields = Fields(entry, CORRELATION, correlation_place(index), problems)
        fields.require("r", "r is missing. Write a number from −1 to 1, or “readings”.")
        between = _read_between(fields, ids) if isinstance(entry, dict) else None
        if between is None:
            continue
        if frozenset(between) in seen:
            fields.refuse("between", "These two rows have a correlation already. Keep one.")
        seen.add(frozenset(between))
        first, second = (contributors.get(key) for key in between)
        r = fields.read("r", lambda text, first=first, second=second: _coefficient(text, first, second))  # type: ignore[misc]
        if r and first and second:
            pairs[between] = r
    correlations: dict[str, dict[str, float]] = {}
    for (one, other), r in pairs.items():
        correlations.setdefault(one, {})[other] = correlations.setdefault(other, {})[one] = r
    if seen and len(problems.found) == errors_before and len(contributors) == len(ids):
        _check_possible(correlations, problems)
    return correlations


def _common_pairs(contributors: Mapping[str, Contributor]) -> dict[tuple[str, str], float]:
    sharing: dict[str, list[str]] = {}
    for key, contributor in contributors.items():
        if contributor.common:
            sharing.setdefault(contributor.common, []).append(key)
    return {pair: 1.0 for keys in sharing.values() for pair in combinations(keys, 2)}


def _read_between(fields: Fields, ids: Collection[str]) -> tuple[str, str] | None:
    between = [key.strip() for key in fields.raw("between") or () if isinstance(key, str) and key.strip()]
    if len(between) != 2 or between[0] == between[1]:
        fields.refuse("between", "A correlation is between two different rows. Name both.")
        return None
    for key in between:
        if key not in ids:
            fields.refuse(
                "between", f"No row has the id {quote(key)}.{suggest(key, ids) or ' Name a row that exists.'}"
            )
    return (between[0], between[1]) if fields.sound else None


def _coefficient(text: str, first: Contributor | None, second: Contributor | None) -> float | None:
    if text.lower() != "readings":
        r = read.number(text)
        if abs(r) > 1:
            raise InputError(f"Found {quote(text)}. A correlation coefficient lies from −1 to 1.")
    elif first and second:
        r = _from_readings(first, second)
    else:
        return None
    if first and second and first.common and first.common == second.common and r != 1:
        raise InputError(f"These rows share the source {quote(first.common)}, so r is 1. Remove one of the two.")
    return r


def _from_readings(first: Contributor, second: Contributor) -> float:
    if first.readings is None or second.readings is None:
        raise InputError("r can come from readings only if both rows have readings. Write r as a number.")
    counts = len(first.readings.values), len(second.readings.values)
    if counts[0] != counts[1]:
        raise InputError(
            f"The rows have {counts[0]} and {counts[1]} readings, which cannot be paired. Give each the same number."
        )
    return first.readings.correlation(second.readings)


def _check_possible(correlations: Correlations, problems: Problems) -> None:
    positions = {key: position for position, key in enumerate(correlations)}
    matrix = np.eye(len(positions))
    for key, others in correlations.items():
        matrix[positions[key], [positions[other] for other in others]] = list(others.values())
    if positions and np.linalg.eigvalsh(matrix)[0] < -1e-9:
        problems.add(
            DOCUMENT.field("correlations"),
            "These correlations cannot all hold at once: their matrix is not positive semi-definite. "
            "Check each r, and remember that a pair left out has r = 0.",
        )
