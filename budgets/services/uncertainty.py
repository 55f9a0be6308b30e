"""The approved uncertainty, for those who pull it."""

from collections.abc import Mapping
from typing import Any

from labapp.errors import RefusalError

from .. import engine
from ..engine.errors import InputError
from ..engine.ranges.span import read_size
from ..engine.units.reading import normalise
from .budgets import BUDGETS


def approved_uncertainty(key: int, at: Mapping[str, str]) -> dict[str, Any]:
    revision = BUDGETS.approved(key)
    result = revision.frozen["result"]
    if at:
        budget = engine.examine(revision.document, sweep=False).budget
        approved = budget.range if budget else None
        if approved is None or [normalise(name) for name in at] != [approved.quantity]:
            allowed = f"only {approved.quantity}, from {approved.span}" if approved else "nothing: it has no range"
            raise RefusalError(f"For this budget `at` may set {allowed}. Nothing else was approved.")
        try:
            approved.span.locate(read_size(next(iter(at.values()))))
        except InputError as error:
            raise RefusalError(str(error)) from None
        result = engine.evaluate(revision.document, at).as_dict()
    return {**result, "revision": revision.number, "hash": revision.hash}
