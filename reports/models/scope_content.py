"""The scope, as the API gives it and a job stores it. A job of the first release lacks what is not required."""

from typing import NotRequired, TypedDict

from .claim_content import StatedRow


class ListedClaim(TypedDict):
    id: int
    revision: int
    parameter: str
    sub_parameter: NotRequired[str]
    method: str
    comments: str
    site: str
    ranges: list[StatedRow]
    footnotes: list[int]  # numbers in the listing's, from 1
    holds: NotRequired[bool | None]  # None for one that is no longer in force
    reason: NotRequired[str]  # why it does not hold


class ListedDiscipline(TypedDict):
    name: str
    claims: list[ListedClaim]


class Listing(TypedDict):
    as_of: str
    disciplines: list[ListedDiscipline]
    footnotes: list[str]
