"""What a metrologist states of a calibration or a procedure, as it is stored.

`certificates.work` and `procedures.definition` check it, and say what each field means. A key that is not required is
absent from what an earlier release wrote, or from a single table.
"""

from typing import NotRequired, TypedDict

Readings = list[str] | dict[str, list[str]]  # by column, where there are several


class WrittenPoint(TypedDict):
    label: NotRequired[str]
    nominal: str
    serial: NotRequired[str]
    found: Readings
    left: Readings
    tolerance: NotRequired[str]
    lower: str
    upper: str
    resolution: NotRequired[str]
    range: NotRequired[str]
    reference: str
    stack: NotRequired[list[str]]
    at: NotRequired[dict[str, str]]


class SingleTable(TypedDict):
    budget: int | None
    claim: int | None
    unit: str
    quantity: str
    points: list[WrittenPoint]


class WrittenTest(SingleTable, total=False):
    name: str
    id: str
    reads: str
    gives: str
    columns: list[str]
    corrected: bool
    master: int | None
    tolerance: str
    resolution: str
    range: str
    tolerance_source: str
    rule: str
    r: str
    report_in: str
    scatter: str
    series: str
    judge: str
    fit: int | None
    sets: dict[str, str]


class Plan(TypedDict):
    """What a calibration and a procedure both state."""

    instrument: int | None
    method: str
    rule: str
    r: str
    masters: list[int]
    environment: int | None
    tests: NotRequired[list[WrittenTest]]


class ProcedureDefinition(Plan):
    title: str
    kind: str
    maker: str
    model: str
    in_tolerance: NotRequired[str]


class Work(Plan, SingleTable):
    customer: int | None
    order: NotRequired[str]
    procedure: NotRequired[int | None]
    procedure_revision: NotRequired[int | None]
    condition: str
    place: str
    site: NotRequired[str]
    received_on: str
    calibrated_on: str
    next_due: str
    temperature: str
    humidity: str
    adjusted: NotRequired[bool]
    departures: str
    remarks: str
    reason: str
    latest_budget: bool
