"""Whole budgets for common calibrations. Their suggested figures are those of A2LA G103's examples."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..engine.ranges.span import read_size
from ..engine.shape import FORMAT
from .ready_rows import READY_ROWS, Assembly


@dataclass(frozen=True)
class Asked:
    label: str
    suggested: str
    guidance: str = ""


@dataclass(frozen=True)
class Starter:
    title: str
    instrument: str  # what the instrument is in this calibration
    size: Asked
    # A ready row's key → its other fields. Under "estimate" is the figure to suggest for a typed row.
    rows: Mapping[str, Mapping[str, Any]]
    quantities: Mapping[str, Asked] = field(default_factory=dict)
    own_rows: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    model: str = ""
    unit: str = ""

    def questions(self) -> dict[str, Asked]:
        asked = {"L": self.size, **self.quantities}
        for key, fields in self.rows.items():
            if "estimate" in fields:
                asked[key] = Asked(
                    READY_ROWS[key].source, fields["estimate"], READY_ROWS[key].guidance.split(", with")[0]
                )
            if "dof" in fields:
                asked[f"{key}_dof"] = Asked("Its degrees of freedom", str(fields["dof"]), "The readings, less one.")
        return asked | {key: Asked(row["source"], row["estimate"], row["note"]) for key, row in self.own_rows.items()}

    def build(self, chosen: Mapping[str, int], answers: Mapping[str, str], unlike: bool = False) -> Assembly:
        """`unlike`: the part is not of the master's material."""
        size_unit = read_size(answers["L"]).measure.unit.text
        fine_unit = "µin" if size_unit in ("in", "µin", "mil", "ft") else "µm"
        document: dict[str, Any] = {
            "format": FORMAT,
            "title": f"{self.title}, {answers['L']}",
            "unit": self.unit or fine_unit,
        }
        if self.model:
            document |= {"model": self.model} | (
                {} if self.unit else {"unit": size_unit, "uncertainty_unit": fine_unit}
            )
        document["quantities"] = {name: answers[name] for name in ("L", *self.quantities)}
        assembly = Assembly(document, chosen)
        for key, fields in self.rows.items():
            typed = {
                name: answers[asked] for name, asked in (("estimate", key), ("dof", f"{key}_dof")) if name in fields
            }
            assembly.add_row(key, **{**fields, **typed})
            if key == "cte" and unlike:
                assembly.add_row("mismatch")
        for key, row in self.own_rows.items():
            document["contributors"].append(
                {"id": key, "type": "B", "category": "other", **row, "estimate": answers[key]}
            )
        return assembly


def _indication(repeatability: str, dof: int, **fields: Any) -> dict[str, dict[str, Any]]:
    """Repeatability already holds the resolution's scatter, so only the larger of the two counts."""
    shared = {"larger_of": "indication", **fields}
    return {"repeatability": {"estimate": repeatability, "dof": dof, **shared}, "resolution": shared}


def _typed(**figures: str) -> dict[str, dict[str, Any]]:
    return {key: {"estimate": figure} for key, figure in figures.items()}


_THERMAL: dict[str, dict[str, Any]] = {"cte": {}, "gradient": {}}
_COMPARATOR = "The lab's comparator or measuring machine."
_BEST_DEVICE = "The best device of this kind that a customer could bring."

STARTERS = {
    "plain-plug": Starter(
        "Plain plug gage",
        _COMPARATOR,
        Asked("Diameter", "0.5 in"),
        {
            "master-certificate": {},
            **_indication("2 µin", 29),
            **_typed(scale="5 % * 40 µin", elastic="0.1 µin", force="0 µin"),
            **_THERMAL,
        },
    ),
    "plain-ring": Starter(
        "Plain ring gage",
        _COMPARATOR,
        Asked("Diameter", "0.5 in"),
        {
            "master-certificate": {},
            **_indication("1.8 µin", 29),
            **_THERMAL,
            **_typed(probe="2 µin", scale="3 % * 100 µin"),
        },
    ),
    "micrometer": Starter(
        "Micrometer",
        _BEST_DEVICE,
        Asked("Size", "1 in"),
        {"master-tolerance-u": {}, **_indication("38 µin", 29, device=True), "thermometer": {}, **_THERMAL},
    ),
    "caliper": Starter(
        "Caliper",
        _BEST_DEVICE,
        Asked("Size", "6 in"),
        {
            "master-tolerance": {},
            "resolution": {"device": True},
            "repeatability": {"estimate": "0.00012 in", "dof": 30, "device": True},
            **_THERMAL,
        },
    ),
    "thread-pitch-diameter": Starter(
        "Thread pitch diameter over wires",
        _COMPARATOR,
        Asked("Nominal diameter", "2.5 in"),
        {
            "master-certificate": {"source": "Wires, by certificate", "of": "w", "master_size": "w"},
            **_indication("16 µin", 29),
            **_typed(scale="20 µin", force="6.1 µin"),
            **_THERMAL,
            **_typed(anvils="5 µin"),
        },
        quantities={
            "M": Asked("Reading over the wires", "2.5216 in"),
            "w": Asked("Wire diameter", "0.057735 in"),
            "P": Asked("Pitch", "0.1 in"),
            "alpha": Asked("Half the thread angle", "30 deg"),
        },
        own_rows={
            "pitch": {
                "source": "Pitch assumed nominal",
                "distribution": "normal",
                "k": 3,
                "of": "P",
                "estimate": "100 µin",
                "note": "The pitch tolerance, taken as three standard deviations.",
            }
        },
        model="M - (w * (1 + csc(alpha)) - P / 2 * cot(alpha))",
    ),
    "thread-major-diameter": Starter(
        "Thread major diameter",
        _COMPARATOR,
        Asked("Nominal diameter", "20 in"),
        {
            "master-certificate": {},
            **_indication("100 µin", 19),
            **_typed(scale="20 µin", force="0 µin"),
            **_THERMAL,
            **_typed(anvils="5 µin"),
        },
    ),
    "sine-plate": Starter(
        "Sine-plate angle",
        "The autocollimator or level that reads the angle.",
        Asked("Height of the stack", "0.03 in"),
        {"master-tolerance": {"of": "L"}, **_indication("0.1 arcsec", 29, device=True), "gradient": {"of": "L"}},
        quantities={"l": Asked("Length of the sine plate", "10 in")},
        own_rows={
            "plate": {
                "source": "Sine plate length",
                "distribution": "rectangular",
                "of": "l",
                "estimate": "200 µin",
                "note": "The tolerance of the distance between the rolls.",
            },
            "geometry": {
                "source": "Geometry of the plate",
                "distribution": "rectangular",
                "estimate": "0.2 arcsec",
                "note": "The angle error from flatness, and from rolls that are not parallel.",
            },
        },
        model="asin(L / l)",
        unit="arcsec",
    ),
}
