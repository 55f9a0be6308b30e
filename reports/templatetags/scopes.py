"""A scope as accreditation bodies print one: sub-parameters beneath their parameter, and bands beneath their range."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from django import template

from ..models.claim_content import StatedRow
from ..models.scope_content import ListedClaim, Listing

register = template.Library()
_LINES_KEPT_TOGETHER = 20


class Line(NamedTuple):
    kind: str  # "row"; or "range", with "band" lines beneath it
    where: str
    cmc: str = ""


@dataclass(frozen=True)
class Entry:
    claim: ListedClaim
    heading: str  # the parameter, above the first of its sub-parameters
    name: str
    lines: Sequence[Line]

    @property
    def is_long(self) -> bool:
        return len(self.lines) > _LINES_KEPT_TOGETHER


class Discipline(NamedTuple):
    name: str
    has_bands: bool
    entries: Sequence[Entry]


def _lines(ranges: Sequence[StatedRow]) -> Iterator[Line]:
    for where, group in groupby(ranges, lambda row: row["range"]):
        rows = list(group)
        if "band" in rows[0]:
            yield Line("range", where)
        yield from (Line("band" if "band" in row else "row", row.get("band", where or "—"), row["cmc"]) for row in rows)


def _entries(claims: Sequence[ListedClaim]) -> Iterator[Entry]:
    above = None
    for claim in claims:
        parameter, sub_parameter = claim["parameter"], claim.get("sub_parameter")
        heading = parameter if sub_parameter and parameter.casefold() != above else ""
        yield Entry(claim, heading, sub_parameter or parameter, list(_lines(claim["ranges"])))
        above = parameter.casefold()


@register.filter
def laid_out(scope: Listing) -> list[Discipline]:
    return [
        Discipline(
            own["name"], any("band" in claim["ranges"][0] for claim in own["claims"]), list(_entries(own["claims"]))
        )
        for own in scope["disciplines"]
    ]
