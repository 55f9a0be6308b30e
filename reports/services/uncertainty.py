"""The approved CMC, for those who pull it."""

from functools import lru_cache
from typing import Any

from budgets.engine.errors import InputError
from budgets.engine.formula import Role
from budgets.engine.ranges.span import read_size
from labapp.errors import RefusalError

from ..claims.cmc import Cmc
from ..models import ClaimRevision
from .claims import CLAIMS


@lru_cache(maxsize=1024)
def _frozen(submission_id: int, hash_: str) -> tuple[dict[str, Any], Cmc]:
    revision = ClaimRevision.objects.get(submission=submission_id)
    cmc = Cmc(revision.printed)
    return {"unit": cmc.unit.text, "text": revision.text, "revision": revision.number, "hash": hash_}, cmc


def approved_cmc(key: int, sizes: list[str], resolution: str | None) -> dict[str, Any]:
    signed, cmc = _frozen(*CLAIMS.approved_hash(key))
    try:
        step = read_size(resolution, Role.SPREAD) if resolution else None
        if step and step.value < 0:
            raise InputError("The resolution is negative. Write it without the sign.")
        # "L=4 in" is how a budget is asked, so it is taken here too.
        expanded = cmc.at([read_size(size.rpartition("=")[2]) for size in sizes], step)
    except InputError as error:
        raise RefusalError(str(error)) from None
    return {"expanded": expanded, **signed}
