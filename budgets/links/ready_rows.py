"""Contributors that fill themselves from records, with their formulas left open to edit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from string import Formatter
from typing import Any

from labapp.errors import RefusalError

from ..engine.shape import items
from .link import Link, Links
from .offers import MODELS

# What a formula's placeholders stand for. Each also names its quantity.
_LINKED = {
    "U_master": ("master", "uncertainty"),
    "T_master": ("master", "tolerance"),
    "drift": ("master", "drift"),
    "res": ("instrument", "resolution"),
    "dT_room": ("environment", "excursion"),
    "dT_meter": ("environment", "thermometer"),
    "dT_part": ("environment", "gradient"),
    "cte": ("material", "cte"),
    "cte_doubt": ("material", "cte_doubt"),
    "cte_master": ("master", "cte"),
    "cte_master_doubt": ("master", "cte_doubt"),
}


@dataclass(frozen=True)
class ReadyRow:
    source: str
    estimate: str  # blank where the metrologist types it
    distribution: str
    category: str
    guidance: str
    follows: str = ""
    type: str = "B"


_BY_TOLERANCE = "For a master used at its nominal value, with no deviation applied. A stack combines by RSS."
READY_ROWS = {
    "master-certificate": ReadyRow(
        "Master, by certificate",
        "{U_master}",
        "normal",
        "reference",
        "For a master whose certified deviation is applied to the result.",
        follows="master",
    ),
    "master-tolerance": ReadyRow("Master, by tolerance", "{T_master}", "rectangular", "reference", _BY_TOLERANCE),
    "master-tolerance-u": ReadyRow(
        "Master, by tolerance (U-shaped)",
        "{T_master}",
        "u-shaped",
        "reference",
        f"{_BY_TOLERANCE} U-shaped suits masters that lie near their limits.",
    ),
    "drift": ReadyRow(
        "Master drift", "{drift}", "rectangular", "stability", "The most it may move between calibrations."
    ),
    "resolution": ReadyRow("Resolution", "{res}", "resolution", "resolution", "One whole step of the indication."),
    "repeatability": ReadyRow(
        "Repeatability",
        "",
        "normal",
        "repeatability",
        "The standard deviation of repeated readings, with its dof; or paste the readings.",
        type="A",
    ),
    "reproducibility": ReadyRow(
        "Reproducibility",
        "",
        "normal",
        "reproducibility",
        "The standard deviation of means between operators, days or set-ups, with its dof.",
        type="A",
    ),
    "scale": ReadyRow(
        "Scale error",
        "",
        "rectangular",
        "other",
        "The comparator's scale error as a share of the largest deviation that it reads, such as 3 % * 100 µin.",
    ),
    "cte": ReadyRow(
        "Uncertainty of CTE",
        "{L} * ({dT_room} + {dT_meter}) * {cte_doubt}",
        "rectangular",
        "environment",
        "Length × the furthest the room can be from 20 °C × the doubt in the expansion.",
        follows="environment",
    ),
    "mismatch": ReadyRow(
        "Part and master of different materials",
        "{L} * ({dT_room} + {dT_meter}) * (abs({cte} - {cte_master}) + {cte_master_doubt})",
        "rectangular",
        "environment",
        "Their difference in expansion, left uncorrected. If you correct for it, keep only the master's doubt.",
        follows="environment",
    ),
    "gradient": ReadyRow(
        "Master/part temperature difference",
        "{L} * {dT_part} * abs({cte})",
        "rectangular",
        "environment",
        "Length × the largest difference between part and master × the expansion.",
    ),
    "thermometer": ReadyRow(
        "Thermometer",
        "{L} * {dT_meter} * abs({cte})",
        "rectangular",
        "environment",
        "Length × the thermometer's uncertainty × the expansion.",
    ),
    "elastic": ReadyRow(
        "Elastic deformation",
        "",
        "rectangular",
        "other",
        "The most that the correction for contact deformation can be wrong; all of it if none is applied.",
    ),
    "force": ReadyRow(
        "Force setting",
        "",
        "rectangular",
        "other",
        "How far the reading moves across the tolerance of the measuring force.",
    ),
    "probe": ReadyRow(
        "Probe misalignment",
        "",
        "rectangular",
        "other",
        "The largest error from probing off the diameter or off the axis.",
    ),
    "anvils": ReadyRow(
        "Parallelism of anvils", "", "rectangular", "other", "The largest change in reading across the anvils' faces."
    ),
}


@dataclass
class Assembly:
    """A document and its links, as rows are added from the chosen records."""

    document: dict[str, Any]
    chosen: Mapping[str, int]  # kind → id
    size: str = "L"
    links: Links = field(default_factory=dict)

    def add_row(self, key: str, stack: tuple[str, ...] = (), master_size: str = "", **fields: Any) -> dict[str, Any]:
        ready = READY_ROWS[key]
        names = {}
        for _, placeholder, _, _ in Formatter().parse(ready.estimate):
            if placeholder == "L":
                names["L"] = self.size if self.size.isidentifier() else f"({self.size})"
            elif placeholder in ("T_master", "U_master", "drift") and len(stack) > 1:
                blocks = [self.link(placeholder, *_LINKED[placeholder], block) for block in stack]
                # Blocks calibrated and kept together err together, so only their tolerances combine by RSS.
                by_rss = f"sqrt({' + '.join(f'{block}^2' for block in blocks)})"
                names[placeholder] = by_rss if placeholder == "T_master" else " + ".join(blocks)
            elif placeholder:
                names[placeholder] = self.link(placeholder, *_LINKED[placeholder], master_size or self.size)
        row = {
            "id": _unused(key.split("-")[0], {row.get("id") for row in items(self.document, "contributors")}),
            "source": ready.source,
            "type": ready.type,
            "distribution": ready.distribution,
            "estimate": ready.estimate.format(**names),
            "category": ready.category,
            "note": ready.guidance,
        } | fields
        self.document.setdefault("contributors", []).append(row)
        if ready.follows:
            self.links.setdefault("contributors", {})[row["id"]] = Link(
                ready.follows, self._id(ready.follows)
            ).as_dict()
        return row

    def link(self, name: str, kind: str, record_field: str, size: str) -> str:
        """The name of a quantity with this link, which is added unless one has it already."""
        if kind == "material" and not self.chosen.get(kind) and self.chosen.get("master"):
            kind = "master"  # a part is taken to be of its master's material unless another is chosen
        by_size = record_field in ("uncertainty", "tolerance", "drift", "deviation")
        link = Link(kind, self._id(kind), record_field, size if by_size else "").as_dict()
        linked = self.links.setdefault("quantities", {})
        for existing, its_link in linked.items():
            if its_link == link:
                return existing
        quantities = self.document.setdefault("quantities", {})
        name = _unused(name, quantities.keys() | {row.get("of") for row in items(self.document, "contributors")})
        quantities[name], linked[name] = "", link
        return name

    def _id(self, kind: str) -> int:
        if not self.chosen.get(kind):
            raise RefusalError(f"Choose the {MODELS[kind]._meta.verbose_name} that this comes from.")
        return self.chosen[kind]


def _unused(name: str, taken: Any) -> str:
    return next(
        candidate for number in range(1, 1000) if (candidate := f"{name}{number if number > 1 else ''}") not in taken
    )
