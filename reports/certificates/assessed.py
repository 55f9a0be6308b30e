"""A calibration with its records and results, and the content that a submission freezes of it."""

from dataclasses import asdict, dataclass, field
from datetime import date
from typing import cast

from budgets import engine
from budgets.engine import DOCUMENT, Problems
from budgets.engine.corrections import CorrectionCurve
from budgets.engine.points import Item, PointResult, Test, TestResult
from budgets.engine.units import with_symbols
from budgets.links.offers import calibration_facts
from budgets.models import Customer, Environment, Instrument, Master, Revision
from labapp.models import Lab, SeriesRevision, State

from ..models import Calibration, ClaimRevision, ProcedureRevision
from ..models.certificate_content import (
    CalibratedItem,
    CitedRevision,
    CitedTest,
    Content,
    FrozenPoint,
    Letterhead,
    MastersCertificate,
    TracedMaster,
)
from ..models.work_content import Work
from .footing import Document, Footing
from .stated import StatedTest
from .work import AT_THE_LAB


@dataclass
class AssessedTest:
    stated: StatedTest
    test: Test  # on its footing, once it has one
    budget: Revision | None = None
    claim: ClaimRevision | None = None
    footing: Footing | None = None
    result: TestResult | None = None
    curve: CorrectionCurve | None = None

    @property
    def points(self) -> list[PointResult | None]:
        outcomes = self.result.points if self.result else [None] * len(self.test.points)
        return [own if isinstance(own, PointResult) else None for own in outcomes]

    @property
    def lapsed(self) -> dict[str, Revision | ClaimRevision]:
        """What it rests on that is no longer in force, as only an amendment can."""
        cited = {"budget": self.budget, "claim": self.claim}
        return {noun: own for noun, own in cited.items() if own and own.state != State.APPROVED}

    def as_issued(self, original: Content) -> Document | None:
        """Its budget as that earlier certificate had it, if on the same revision."""
        pairs = zip(original["tests"], original["inputs"]["footings"], strict=True)
        return next((own["document"] for cited, own in pairs if own and cited["budget"] == _cited(self.budget)), None)

    def cited(self) -> CitedTest:
        return {"name": self.stated.name, "budget": _cited(self.budget), "claim": _cited(self.claim)}


@dataclass
class Assessment:
    work: Work
    lab: Lab
    tests: list[AssessedTest]
    amends: Calibration | None
    problems: Problems = field(default_factory=Problems)
    instrument: Instrument | None = None
    item: Item = field(default_factory=Item)
    customer: Customer | None = None
    day: date | None = None
    masters: list[Master] = field(default_factory=list)  # each with its calibration of that day as `latest`
    rooms: list[Environment] = field(default_factory=list)
    departures: list[str] = field(default_factory=list)  # of the conditions
    procedure: ProcedureRevision | None = None
    off_procedure: list[str] = field(default_factory=list)
    next_due: str = ""

    def refuse(self, name: str, message: str) -> None:
        self.problems.add(DOCUMENT.field(name), message)

    @property
    def site(self) -> str:
        """Blank where no one has said, and the place's words do not."""
        site: str = self.work.get("site") or ("lab" if self.work["place"] == AT_THE_LAB else "")
        return site

    @property
    def budgets(self) -> list[Revision]:
        return [own.budget for own in self.tests if own.budget]

    def content(self) -> Content:
        """All that the certificate says, bar its wording and what issuing adds, and all that its figures came from."""
        work, customer = self.work, self.customer or self.lab
        return {
            "engine": engine.VERSION,
            "lab": cast(Letterhead, self.lab.letterhead()),
            "customer": {"name": customer.name, "address": customer.address},
            "instrument": _item(self.instrument or Instrument()),
            "condition": work["condition"],
            "method": work["method"],
            "place": work["place"],
            "received_on": work["received_on"],
            "calibrated_on": work["calibrated_on"],
            "humidity": work["humidity"],
            "remarks": work["remarks"],
            "reason": work["reason"],
            "temperature": with_symbols(work["temperature"]),
            "next_due": self.next_due,
            "order": work.get("order", ""),
            "procedure": _cited(self.procedure),
            "departures": [*self.off_procedure, *filter(None, [work["departures"]])],
            "accepted_departures": self.departures,
            "tests": [own.cited() for own in self.tests],
            "masters": [traced(master) for master in self.masters],
            "inputs": {
                "item": asdict(self.item),
                "footings": [own.footing.as_dict() if own.footing else None for own in self.tests],
            },
            "points": [entry(point, own.stated.index) for own in self.tests for point in own.points],
        }


def entry(point: PointResult | None, test: int) -> FrozenPoint:
    """A point as the API gives it and the record keeps it."""
    return cast(FrozenPoint, {"test": test, **point.as_dict()} if point else None)


def _item(instrument: Instrument) -> CalibratedItem:
    def in_one_line(figure: str) -> str:
        return "; ".join(with_symbols(figure).splitlines())

    return {
        "kind": instrument.kind,
        "maker": instrument.maker,
        "model": instrument.model,
        "serial": instrument.serial,
        "asset": instrument.asset,
        "range_from": in_one_line(instrument.range_from),
        "range_to": in_one_line(instrument.range_to),
        "resolution": in_one_line(instrument.resolution),
    }


def _cited(revision: SeriesRevision | None) -> CitedRevision | None:
    if revision is None:
        return None
    return {"id": revision.series_id, "revision": revision.number, "title": revision.title, "hash": revision.hash}


def traced(master: Master) -> TracedMaster:
    calibration = cast(MastersCertificate, master.latest and calibration_facts(master.latest))
    return {"id": master.pk, "name": str(master), "serial": master.serial, "calibration": calibration}
