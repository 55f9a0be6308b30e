"""The cells that "Add from records", or a paste of rows, puts into the editor."""

import copy
import re
from collections.abc import Mapping
from typing import Any

from labapp.errors import RefusalError

from ..engine.errors import InputError
from ..links.offers import MODELS, OFFERS
from ..links.ready_rows import READY_ROWS, Assembly
from ..spreadsheets.budgets.reading import read_pasted
from ..spreadsheets.upload import Upload
from .cells import cells_of, contributor_cells
from .draft import Draft

_GRID_COLUMNS = ("source", "estimate", "type", "distribution", "divisor", "sensitivity", "dof")


def linkable_fields() -> dict[str, str]:
    return {
        f"{kind}.{name}": f"{MODELS[kind]._meta.verbose_name.capitalize()}: {offer.label}"
        for kind, offers in OFFERS.items()
        for name, offer in offers.items()
    }


def additions(draft: Draft, choice: Mapping[str, str]) -> dict[str, Any]:
    chosen = {kind: int(key) for kind in MODELS if (key := choice.get(kind, "")).isdecimal() and len(key) < 18}
    assembly = Assembly(copy.deepcopy(draft.document), chosen, choice.get("size") or "L", copy.deepcopy(draft.links))
    what = choice.get("what", "")
    if what in READY_ROWS:
        stack = tuple(block.strip() for block in re.split(r"[;+]|, ", choice.get("stack", "")) if block.strip())[:20]
        of_blocks = stack and READY_ROWS[what].category in ("reference", "stability")
        assembly.add_row(what, stack, stack[0] if of_blocks else "")
    elif what in linkable_fields():
        kind, name = what.split(".")
        assembly.link(name, kind, name, assembly.size)
    else:
        raise RefusalError("Choose what to add.")
    before, after = cells_of(draft.document, draft.links), cells_of(assembly.document, assembly.links)
    added = {part: after[part][len(before[part]) :] for part in ("quantities", "contributors")}
    formulas = " ".join(
        [*(row["estimate"] for row in added["contributors"]), *(row["link"] for row in added["quantities"])]
    )
    size = assembly.size
    if (
        size.isidentifier()
        and size not in assembly.document.get("quantities", {})
        and re.search(rf"\b{size}\b", formulas)
    ):
        added["quantities"].insert(0, {"name": size, "formula": ""})
    return added


def pasted(text: str, answers: Mapping[str, str]) -> dict[str, Any]:
    upload = Upload(text.encode(errors="replace"), answers=answers)
    try:
        reading = read_pasted(upload, _GRID_COLUMNS)
    except InputError as error:
        questions = [own._asdict() for name, own in upload.questions.items() if not answers.get(name)]
        return {"remarks": [questions[-1]["words"] if questions else str(error)], "questions": questions[-1:]}
    mistakes = [*(problem for problem in reading.problems if problem.place.label), *reading.differences]
    return {
        "contributors": [contributor_cells(row) for row in reading.document["contributors"]],
        "unit": reading.document["unit"],
        "k": reading.document.get("coverage", {}).get("k"),
        "remarks": [*map(str, mistakes), *upload.notes],
    }
