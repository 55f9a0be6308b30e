"""What a calibration's submission freezes. A key that is not required is absent from what earlier releases wrote."""

from collections.abc import Mapping
from typing import Any, NotRequired, TypedDict

from .claim_content import PrintedClaim
from .work_content import Work

Json = Mapping[str, Any]  # a document with a format and a reader of its own


class Party(TypedDict):
    name: str
    address: str


class Letterhead(Party):
    accreditation_body: str
    accreditation_number: str
    logo_id: int | None
    paper: str
    is_demo: bool


class CalibratedItem(TypedDict):
    kind: str
    maker: str
    model: str
    serial: str
    asset: NotRequired[str]
    range_from: str
    range_to: str
    resolution: str


class CitedRevision(TypedDict):
    id: int
    revision: int
    title: str
    hash: str | None


class CitedTest(TypedDict):
    name: str
    budget: CitedRevision | None
    claim: CitedRevision | None


class MastersCertificate(TypedDict):
    id: int
    certificate_number: str
    calibrated_by: str
    calibrated_on: str
    due_on: str


class TracedMaster(TypedDict):
    id: int
    name: str
    serial: str
    calibration: MastersCertificate  # a draft has None where there is none


class FrozenSeries(TypedDict, total=False):
    """A point as found or as left. A check has only readings and an outcome, and an observation has no U."""

    readings: list[str] | dict[str, list[str]]
    outcome: str
    # In the test's unit.
    mean: float
    error: float
    reference: float
    size: float
    worst: float
    hysteresis: float
    spread: float
    accept_lower: float | None
    accept_upper: float | None
    # In `unit`, which is the budget's.
    unit: str
    combined: float
    budget_expanded: float
    cmc: float | None
    reported: str
    raised_to_cmc: bool
    k: float
    probability: float
    tur: float | None
    conformance: float
    note: str | None


class FrozenPoint(TypedDict):
    test: int
    label: str
    nominal: str | None
    reference: str | None
    lower: str | None
    upper: str | None
    found: FrozenSeries | None
    left: FrozenSeries | None


def series_of(point: FrozenPoint, series: str) -> FrozenSeries:
    """For a point that is in that series' table."""
    measured = point["left"] if series == "left" else point["found"]
    assert measured is not None
    return measured


class FrozenFooting(TypedDict):
    document: Json
    approved: NotRequired[Json | None]
    claim: NotRequired[PrintedClaim | None]
    linked: NotRequired[list[Json]]
    certified: NotRequired[list[Json]]


class Inputs(TypedDict):
    item: dict[str, str]
    footings: list[FrozenFooting | None]  # one for each test


class Source(TypedDict):
    work: Work


class Amends(TypedDict):
    number: str
    issued_on: str
    changes: list[dict[str, str]]


class Particulars(TypedDict):
    """What every release has frozen alike."""

    engine: int
    lab: Letterhead
    customer: Party
    instrument: CalibratedItem
    condition: str
    method: str
    place: str
    received_on: str
    calibrated_on: str
    temperature: str
    humidity: str
    remarks: str
    reason: str
    next_due: str
    order: NotRequired[str]
    procedure: NotRequired[CitedRevision | None]
    departures: list[str]
    accepted_departures: list[str]
    masters: list[TracedMaster]
    points: list[FrozenPoint]  # of all the tests. A draft has None for one that cannot be worked out
    amends: NotRequired[Amends]
    source: NotRequired[Source]  # this and the next are added by submitting
    cited_records: NotRequired[list[Json]]


class Content(Particulars):
    """As `released.opened` gives it, whichever release froze it."""

    tests: list[CitedTest]
    inputs: Inputs
    printed: NotRequired[Json]  # read it with `thawing.thawed`
