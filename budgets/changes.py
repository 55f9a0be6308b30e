"""What differs between two budget documents, field by field."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from .editor.cells import cells_of


@dataclass(frozen=True)
class Change:
    where: str
    old: str
    new: str


def changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    """Compared as the editor shows them, so that 2 and "2", or a default left out, are no change."""
    before, after = cells_of(old), cells_of(new)
    return [
        *_differences("", before["fields"], after["fields"]),
        *_differences("Quantity ", _quantities(before), _quantities(after), as_words=False),
        *_row_differences(before["contributors"], after["contributors"]),
        *_differences("Correlation of ", _correlations(before), _correlations(after), as_words=False),
    ]


def _quantities(cells: Mapping[str, Any]) -> dict[str, str]:
    return {row["name"]: row["formula"] for row in cells["quantities"]}


def _correlations(cells: Mapping[str, Any]) -> dict[str, str]:
    sources = {row["id"]: row["source"] or row["id"] for row in cells["contributors"]}
    return {
        " and ".join(sources.get(row[end], row[end]) for end in ("first", "second")): row["r"]
        for row in cells["correlations"]
    }


def _differences(
    prefix: str, old: Mapping[str, str], new: Mapping[str, str], as_words: bool = True
) -> Iterator[Change]:
    for name in {**old, **new}:
        if old.get(name, "") != new.get(name, ""):
            where = prefix + (name.replace("_", " ") if as_words else name)
            yield Change(where[:1].upper() + where[1:], old.get(name, ""), new.get(name, ""))


def _row_differences(old: list[dict[str, str]], new: list[dict[str, str]]) -> Iterator[Change]:
    before, after = ({row["id"]: row for row in rows} for rows in (old, new))
    for key, row in {**before, **after}.items():
        name = f"Row “{row['source'] or key}”"
        if key in before and key in after:
            yield from _differences(f"{name}, ", before[key], after[key])
        else:
            described = ", ".join(
                filter(None, [row["estimate"] or row["readings"].replace("\n", " "), row["distribution"]])
            )
            described = described or "an empty row"
            yield Change(name, *(("", described) if key in after else (described, "")))
