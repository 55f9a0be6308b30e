"""What a starter is: the questions that it asks, and how the answers and the records become a budget."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.core.exceptions import ValidationError

from ..engine.ranges.span import read_size
from ..engine.shape import FORMAT
from ..models import Master, validators
from .ready_rows import READY_ROWS, Assembly

Answers = Mapping[str, str]


@dataclass(frozen=True)
class Asked:
    label: str
    suggested: str
    guidance: str = ""
    validator: Callable[[str], None] | None = None
    optional: bool = False  # a record may give it; `build` refuses a blank where none does


@dataclass(frozen=True)
class Suggestion:
    """What is read in a calibration on the starter's budget."""

    reads: str
    gives: str = ""
    columns: tuple[str, ...] = ()
    quantity: str = "L"


@dataclass(frozen=True)
class Starter:
    title: str
    instrument: str  # what the instrument is in this calibration
    size: Asked
    # A ready row's key → its other fields. Under "estimate" is the figure to suggest for a typed row.
    rows: Mapping[str, Mapping[str, Any]]
    suggests: Suggestion
    quantities: Mapping[str, Asked] = field(default_factory=dict)
    own_rows: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    model: str = ""
    unit: str = ""
    part: str = "part"  # whose material is asked for
    # The machine's scale spans the part, and the master does not. So it is the scale that expands with the part.
    against_scale: bool = False
    # Adds the quantities that follow from the answers and the records.
    derive: Callable[[Assembly], None] | None = None
    # Refuses quantities, given in SI, that cannot belong together.
    check: Callable[[Mapping[str, float]], None] | None = None

    @property
    def has_comparator(self) -> bool:
        return "scale" in self.rows

    def questions(self) -> dict[str, Asked]:
        asked = {"L": replace(self.size, validator=validators.size), **self.quantities}
        for key, fields in self.rows.items():
            ready = READY_ROWS[key]
            if key == "scale":
                guidance = f"{ready.guidance} Not used if the comparator is chosen as a master."
                asked[key] = Asked(ready.source, fields["estimate"], guidance, optional=True)
            elif "estimate" in fields:
                asked[key] = Asked(ready.source, fields["estimate"], ready.guidance.split(", with")[0])
            if "dof" in fields:
                asked[f"{key}_dof"] = Asked("Its degrees of freedom", str(fields["dof"]), "The readings, less one.")
        asked |= {key: Asked(row["source"], row["estimate"], row["note"]) for key, row in self.own_rows.items()}
        return asked | (self._expansion_questions() if "cte" in self.rows else {})

    def _expansion_questions(self) -> dict[str, Asked]:
        whose, when = "The master's", "Serves only a master with no material on record."
        if self.against_scale:
            whose, when = "The machine scale's", "Serves unless the comparator is chosen as a master with a material."
        return {
            "cte_master": Asked(f"{whose} CTE", "11.5 ppm/°C", when, validators.expansion, optional=True),
            "cte_master_doubt": Asked(
                f"{whose} CTE doubt", "1.1 ppm/°C", f"A half-width. {when}", validators.expansion_doubt, optional=True
            ),
        }

    def build(self, chosen: Mapping[str, int], answers: Answers) -> Assembly:
        """`chosen` has an id for each kind of record, and under "comparator" that of a second master, if any."""
        assembly = Assembly(self._outline(answers), chosen)
        # The same document and links, with the comparator as the master.
        comparator = replace(assembly, chosen={"master": chosen["comparator"]}) if chosen.get("comparator") else None
        if self.derive:
            self.derive(assembly)
        if "cte" in self.rows:
            _set_expansion(assembly, comparator if self.against_scale else assembly, answers)
        for key, fields in self.rows.items():
            if key == "scale" and comparator:
                _add_linked_scale(comparator, fields)
                continue
            if key == "scale" and not answers.get(key):
                raise ValidationError({key: "Type the scale error, or choose the comparator as a master."})
            typed = {
                name: answers[asked] for name, asked in (("estimate", key), ("dof", f"{key}_dof")) if name in fields
            }
            assembly.add_row(key, **{**fields, **typed})
        for key, row in self.own_rows.items():
            assembly.document["contributors"].append(
                {"id": key, "type": "B", "category": "other", **row, "estimate": answers[key]}
            )
        return assembly

    def _outline(self, answers: Answers) -> dict[str, Any]:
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
        return document | {"quantities": {name: answers[name] for name in ("L", *self.quantities)}}


def master_of(assembly: Assembly) -> Master:
    return Master.objects.select_related("latest").get(pk=assembly.chosen["master"])


def _set_expansion(assembly: Assembly, other: Assembly | None, answers: Answers) -> None:
    """Of what the part is compared with: `other`'s master if that has a material, or else as typed."""
    fields = {"cte_master": "cte", "cte_master_doubt": "cte_doubt"}
    if other and master_of(other).material_id:
        assembly.given |= {name: other.link(name, "master", field, "") for name, field in fields.items()}
        return
    lack = f"“{master_of(other)}” has no material on record" if other else "No record gives this"
    if blank := [name for name in fields if not answers.get(name)]:
        raise ValidationError(dict.fromkeys(blank, f"{lack}. Type the figure here."))
    for name in fields:
        assembly.document["quantities"][name], assembly.given[name] = answers[name], name


def _add_linked_scale(comparator: Assembly, fields: Mapping[str, Any]) -> None:
    calibration = master_of(comparator).latest
    key = "scale-tolerance" if calibration and calibration.tolerance.strip() else "scale-certificate"
    comparator.add_row(key, **{name: value for name, value in fields.items() if name != "estimate"})
