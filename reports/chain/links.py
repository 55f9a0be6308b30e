"""From a certificate up through in-house calibrations to the outside labs, as each certificate froze its masters."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from budgets.engine.units import with_symbols
from budgets.models import MasterCalibration, Revision
from labapp.models import State
from labapp.services import evidence

from ..certificates.released import opened
from ..models import Certificate
from ..models.certificate_content import (
    Content,
    TracedMaster,
)

MOST_STEPS = 12
# A submission keeps its facts under the labels of its day, so these do not follow the model's.
_U, _K, _SPECS = "expanded uncertainty U", "coverage factor k", "specs"

FrozenBy = Literal["certificate", "budget", "nothing"]


@dataclass(frozen=True)
class Figures:
    frozen_by: FrozenBy
    uncertainty: str = ""
    k: float | None = None
    has_specs: bool = False  # a calibrator may have these in place of a U

    @property
    def lines(self) -> list[str]:
        return with_symbols(self.uncertainty).splitlines()


@dataclass(frozen=True)
class Standard:
    """A master as it stood on the day of the work."""

    id: int
    name: str
    serial: str
    certificate_number: str
    calibrated_by: str
    calibrated_on: date
    due_on: date
    figures: Figures
    in_house: int | None  # the id of the lab's own certificate of it


@dataclass(frozen=True)
class Link:
    """One of the lab's certificates. Only its state and its amendment are of today."""

    id: int
    calibration: int
    number: str
    item: str
    calibrated_on: date
    state: str
    amended_by: str | None  # the number of the certificate that replaced it
    amendment_state: str | None
    masters: Sequence[Standard]


@dataclass(frozen=True)
class Chain:
    certificates: Sequence[Link]  # each once: the one asked for, and then the nearest first
    is_whole: bool


def chain_of(certificate: Certificate) -> Chain:
    """A few queries for each step up, however many masters it has."""
    links: dict[int, Link] = {}
    wanted = {certificate.pk}
    for _ in range(MOST_STEPS):
        links |= {link.id: link for link in _links(wanted)}
        wanted = {own.in_house for link in links.values() for own in link.masters if own.in_house} - links.keys()
        if not wanted:
            break
    return Chain(list(links.values()), is_whole=not wanted)


def _links(keys: Collection[int]) -> Iterator[Link]:
    rows = Certificate.objects.filter(pk__in=keys).select_related("calibration__submission")
    certificates = list(rows.defer("calibration__work").order_by("pk"))
    cited = [master["calibration"]["id"] for own in certificates for master in own.calibration.frozen["masters"]]
    # No one can edit `issued_as`, and a record that has since been retired still says where it came from.
    in_house = dict(MasterCalibration.objects.filter(pk__in=cited).values_list("pk", "issued_as"))
    replaced = [own.calibration_id for own in certificates if own.calibration.state == State.SUPERSEDED]
    amendments = Certificate.objects.filter(calibration__amends__in=replaced)
    found = amendments.values_list("calibration__amends", "number", "calibration__state")
    successors = {original: (number, state) for original, number, state in found}
    for own in certificates:
        frozen = opened(own.calibration.frozen)
        figures = _figures(frozen)
        amended_by, amendment_state = successors.get(own.calibration_id, (None, None))
        yield Link(
            id=own.pk,
            calibration=own.calibration_id,
            number=own.number,
            item=own.calibration.title,
            calibrated_on=date.fromisoformat(frozen["calibrated_on"]),
            state=own.calibration.state,
            amended_by=amended_by,
            amendment_state=amendment_state,
            masters=[_standard(master, figures, in_house) for master in frozen["masters"]],
        )


def _standard(master: TracedMaster, figures: Mapping[int, Figures], in_house: Mapping[int, int | None]) -> Standard:
    calibration = master["calibration"]
    return Standard(
        id=master["id"],
        name=master["name"],
        serial=master["serial"],
        certificate_number=calibration["certificate_number"],
        calibrated_by=calibration["calibrated_by"],
        calibrated_on=date.fromisoformat(calibration["calibrated_on"]),
        due_on=date.fromisoformat(calibration["due_on"]),
        figures=figures.get(calibration["id"], Figures("nothing")),
        in_house=in_house.get(calibration["id"]),
    )


def _figures(frozen: Content) -> dict[int, Figures]:
    """By the id of a master's calibration."""
    if cited := evidence.of(frozen):
        return {own.id: _read(own.facts, "certificate") for own in cited if own.kind == "mastercalibration"}
    # The first release froze no records with a certificate, but its budget may have frozen the same calibration.
    budgets = [test["budget"] for test in frozen["tests"] if test["budget"]]
    revisions = Revision.objects.select_related("submission")
    return {
        source["calibration"]["id"]: _read(source["facts"], "budget")
        for budget in budgets
        for source in revisions.get(series=budget["id"], number=budget["revision"]).frozen["sources"]
        if source.get("calibration")
    }


def _read(facts: Mapping[str, str], frozen_by: FrozenBy) -> Figures:
    k = float(facts[_K]) if facts.get(_K) else None
    return Figures(frozen_by, facts.get(_U, ""), k, bool(facts.get(_SPECS)))
