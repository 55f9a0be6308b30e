"""The approved uncertainty, for those who pull it."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from labapp.errors import RefusalError

from .. import engine
from ..engine.errors import InputError
from ..engine.ranges.span import read_size
from ..engine.units.reading import normalise
from ..models import Revision
from .budgets import BUDGETS


@lru_cache(maxsize=512)
def _frozen(submission_id: int, hash_: str) -> tuple[dict[str, Any], dict[str, Any], engine.CompiledBudget]:
    """What is frozen never changes, so it is read and compiled once."""
    revision = Revision.objects.select_related("submission").get(submission=submission_id)
    signed = {"revision": revision.number, "hash": hash_}
    return signed, revision.frozen["result"], engine.CompiledBudget(revision.frozen["source"]["document"])


def approved_uncertainty(key: int, at: Mapping[str, str]) -> dict[str, Any]:
    signed, result, compiled = _frozen(*BUDGETS.approved_hash(key))
    if at:
        approved = compiled.budget.range
        if approved is None or [normalise(name) for name in at] != [approved.quantity]:
            allowed = f"only {approved.quantity}, from {approved.span}" if approved else "nothing: it has no range"
            raise RefusalError(f"For this budget `at` may set {allowed}. Nothing else was approved.")
        try:
            approved.span.locate(read_size(next(iter(at.values()))))
        except InputError as error:
            raise RefusalError(str(error)) from None
        result = compiled.evaluate(at).as_dict()
    return result | signed
