"""The approved CMC, for those who pull it."""

from functools import lru_cache
from typing import Any

from budgets.engine.errors import InputError
from budgets.engine.formula import Role
from budgets.engine.ranges.span import read_size
from budgets.models import Revision
from budgets.services.pulls import Moment, approved_now, holding, watched
from labapp.errors import RefusalError
from labapp.models import Job

from ..claims.cmc import Cmc
from ..models import ClaimBasis, ClaimFailure, ClaimRevision
from .claims import CLAIMS
from .standing import reasons_today

_WATCHED = watched(
    f"SELECT b.id FROM {ClaimBasis._meta.db_table} cb JOIN {Revision._meta.db_table} b "
    "ON b.series_id = cb.budget_id AND b.state = 'approved' WHERE cb.revision_id = r.id",
    f"SELECT 1 FROM {ClaimFailure._meta.db_table} WHERE revision_id = r.id",
    f"SELECT 1 FROM {Job._meta.db_table} WHERE subject = 'impact' AND state <> 'done'",
)


@lru_cache(maxsize=1024)
def _frozen(submission_id: int, hash_: str) -> tuple[dict[str, Any], Cmc]:
    revision = ClaimRevision.objects.get(submission=submission_id)
    cmc = Cmc(revision.printed)
    return {"unit": cmc.unit.text, "text": revision.text, "revision": revision.number, "hash": hash_}, cmc


@lru_cache(maxsize=1024)
def _reason(submission_id: int, moment: Moment) -> str:
    return "".join(reasons_today(ClaimRevision.objects.filter(submission=submission_id), moment.day).values())


def approved_cmc(key: int, sizes: list[str], resolution: str | None) -> dict[str, Any]:
    submission_id, hash_, doubt = approved_now(CLAIMS, key, _WATCHED)
    signed, cmc = _frozen(submission_id, hash_)
    try:
        step = read_size(resolution, Role.SPREAD) if resolution else None
        if step and step.value < 0:
            raise InputError("The resolution is negative. Write it without the sign.")
        # "L=4 in" is how a budget is asked, so it is taken here too.
        expanded = cmc.at([read_size(size.rpartition("=")[2]) for size in sizes], step)
    except InputError as error:
        raise RefusalError(str(error)) from None
    return {"expanded": expanded, **signed, **holding(_reason(submission_id, doubt) if doubt else "")}
