"""The scope of accreditation: the claims in force, today or on a past day."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import groupby

from django.db.models import QuerySet

from labapp.errors import RefusalError
from labapp.models import Decision, Lab, State

from ..models import ClaimRevision
from ..models.claim_content import StatedRow
from ..models.scope_content import ListedClaim, ListedDiscipline, Listing
from .standing import reasons_today


def claims_in_force(lab: Lab, day: date) -> QuerySet[ClaimRevision]:
    """As at the end of that day, in the lab's time."""
    if day > lab.today():
        raise RefusalError(f"{day} is still to come, so its scope is not known. Choose today or an earlier day.")
    if day == lab.today():
        return ClaimRevision.objects.filter(state=State.APPROVED)
    decided = Decision.objects.filter(
        at__lt=datetime.combine(max(day, date(1900, 1, 1)) + timedelta(days=1), time.min, lab.zone)
    )
    return ClaimRevision.objects.filter(
        submission__in=decided.filter(to_state=State.APPROVED).values("submission")
    ).exclude(submission__in=decided.filter(from_state=State.APPROVED).values("submission"))


def _natural(title: str) -> str:
    """So that “class 2” comes before “class 10”."""
    return re.sub(r"(?<![0-9.])[0-9]+", lambda digits: digits[0].zfill(12), title.casefold())


def in_order(claims: QuerySet[ClaimRevision]) -> list[ClaimRevision]:
    def place(claim: ClaimRevision) -> tuple[str, str, str, float, int]:
        printed = claim.printed
        names = _natural(printed["parameter"]), _natural(printed.get("sub_parameter", ""))
        return printed["discipline"].casefold(), *names, printed["rows"][0]["low"], claim.series_id

    return sorted(claims.only("series", "number", "title", "printed", "submission"), key=place)


def scope(lab: Lab, day: date | None = None) -> Listing:
    day = day or lab.today()
    notes: dict[str, int] = {}
    disciplines: list[ListedDiscipline] = []
    listed = claims_in_force(lab, day)
    ordered, reasons = in_order(listed), reasons_today(listed, lab.today())
    for _, group in groupby(ordered, lambda claim: claim.printed["discipline"].casefold()):
        claims = list(group)
        entries = [_entry(claim, notes, reasons.get(claim.pk)) for claim in claims]
        disciplines.append({"name": claims[0].printed["discipline"], "claims": entries})
    return {"as_of": str(day), "disciplines": disciplines, "footnotes": list(notes)}


def _entry(claim: ClaimRevision, notes: dict[str, int], reason: str | None) -> ListedClaim:
    """`reason` is None for a claim that is no longer in force, and so no longer checked."""
    printed = claim.printed
    return {
        "id": claim.series_id,
        "revision": claim.number,
        "parameter": printed["parameter"],
        "sub_parameter": printed.get("sub_parameter", ""),
        "method": printed["method"],
        "comments": printed["comments"],
        "site": printed["site"],
        "ranges": [_without_figures(row) for row in printed["rows"]],
        "footnotes": sorted(notes.setdefault(note, len(notes) + 1) for note in printed["notes"]),
        "holds": None if reason is None else not reason,
        "reason": reason or "",
    }


def _without_figures(row: StatedRow) -> StatedRow:
    if "band" in row:
        return {"range": row["range"], "band": row["band"], "cmc": row["cmc"]}
    return {"range": row["range"], "cmc": row["cmc"]}


def as_table(found: Listing) -> Sequence[Sequence[str]]:
    """It has columns for the sub-parameter and the band only if a claim has one."""
    headings = ["Discipline", "Parameter", "Sub-parameter", "Range", "Band", "CMC"]
    rows = [[*headings, "Method", "Comments", "Site", "Notes", "Holds today"]]
    for discipline in found["disciplines"]:
        for claim in discipline["claims"]:
            notes = " ".join(found["footnotes"][number - 1] for number in claim["footnotes"])
            holds = {True: "Yes", False: f"No. {claim['reason']}", None: ""}[claim["holds"]]
            names = [discipline["name"], claim["parameter"], claim["sub_parameter"]]
            rest = [claim["method"], claim["comments"], claim["site"], notes, holds]
            rows += [
                [*names, own["range"] or "none", own.get("band", ""), own["cmc"], *rest] for own in claim["ranges"]
            ]
    columns = (own for own in zip(*rows, strict=True) if any(own[1:]) or own[0] not in ("Sub-parameter", "Band"))
    return [list(row) for row in zip(*columns, strict=True)]
