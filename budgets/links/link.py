"""A revision's links: `{"quantities": {name: link}, "contributors": {row id: link}}`.

A quantity takes a record's field. A row takes its k and dof from a master's certificate, or its
distribution from the way an environment is held.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from labapp.errors import RefusalError

from ..engine.errors import quote
from ..engine.shape import TEXT, fits, items
from .offers import OFFERS

Links = dict[str, dict[str, dict[str, Any]]]
FOLLOWED = {"master": ("distribution", "k", "dof"), "environment": ("distribution",)}


@dataclass(frozen=True)
class Link:
    record: str
    id: int
    field: str = ""
    size: str = ""  # a formula for the L of a figure that depends on size

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value}

    def __str__(self) -> str:
        return f"{self.record}:{self.id}:{self.field}:{self.size}".rstrip(":")

    @classmethod
    def from_text(cls, text: str) -> "Link":
        record, key, field, size = [*text.split(":", 3), "", "", ""][:4]
        return cls(record, int(key) if key.isdecimal() and len(key) < 18 else 0, field, size)


def check_links(links: Any, document: Mapping[str, Any]) -> None:
    targets = {
        "quantities": document.get("quantities") or {},
        "contributors": {row.get("id") for row in items(document, "contributors")},
    }
    if not isinstance(links, dict) or not all(part in targets and isinstance(links[part], dict) for part in links):
        raise RefusalError('Write links as {"quantities": {name: link}, "contributors": {row id: link}}.')
    for part, entries in links.items():
        for name, link in entries.items():
            if name not in targets[part]:
                raise RefusalError(f"{quote(name)} is linked but is not among the {part}. Add it, or remove the link.")
            if cure := _fault(link, part):
                raise RefusalError(f"The link of {quote(name)} cannot be read. {cure}")


def _fault(link: Any, part: str) -> str:
    kinds = OFFERS if part == "quantities" else FOLLOWED
    allowed = {"record", "id", "field", "size"} if part == "quantities" else {"record", "id"}
    if not isinstance(link, dict) or not link.keys() <= allowed:
        return f"It is an object with {', '.join(sorted(allowed))}."
    if not all(fits(link.get(name, ""), TEXT) for name in ("record", "field", "size")):
        return "Its record, field and size are text."
    if link.get("record") not in kinds:
        return f"Its record is one of {', '.join(kinds)}."
    if not (fits(link.get("id"), (int,)) and 0 < link["id"] < 2**63):
        return "Its id is the record's number."
    if part == "quantities" and link.get("field") not in OFFERS[link["record"]]:
        return f"Its field is one of {', '.join(OFFERS[link['record']])}."
    return ""
