"""Masters, instruments and customers from spreadsheets."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from labapp.models import Record, User
from labapp.services.batches import Batch
from labapp.services.records import as_text, key_of

from ..engine import InputError, quote, suggest
from ..engine.specs import Sized
from ..models import Customer, Instrument, Master, MasterCalibration, Material
from ..models.validators import as_validation
from ..spreadsheets import record_headings, records
from ..spreadsheets.headings import Vocabulary
from ..spreadsheets.table import Table
from ..spreadsheets.upload import Upload
from . import registers
from .imports import SHOWN, Importer, Plan, Progress
from .instrument_batch import InstrumentBatch

_OF_CALIBRATION = {own.name for own in MasterCalibration._meta.fields} - {own.name for own in Master._meta.fields}
Planned = tuple[list[Record], str]  # what one row stands for, and what becomes of it
Rows = Sequence[Mapping[str, Any]]
_AT_ONCE = 50


class _Batches:
    def __init__(self) -> None:
        self.customers, self.instruments = Batch(registers.CUSTOMERS), InstrumentBatch(registers.INSTRUMENTS)
        self.masters, self.calibrations = Batch(registers.MASTERS), Batch(registers.MASTER_CALIBRATIONS)
        self.added: dict[str, list[MasterCalibration]] = {}  # by their master's key

    @property
    def all(self) -> list[Batch[Any]]:
        """Each after those that it refers to."""
        return [self.customers, self.instruments, self.masters, self.calibrations]

    def store(self, user: User) -> None:
        for batch in self.all:
            batch.store(user)

    @cached_property
    def materials(self) -> dict[str, Material]:
        return {material.key: material for material in Material.objects.all()}

    def with_material(self, values: Mapping[str, Any]) -> dict[str, Any]:
        if not (name := values.get("material")):
            return dict(values)
        if material := self.materials.get(key_of(Material(name=name))):
            return {**values, "material": material}
        cure = suggest(name, map(str, self.materials.values()))
        raise ValidationError({"material": f"{quote(name)} is not on record. Add it, with its CTE, first.{cure}"})

    def look_up_customers(self, rows: Rows) -> None:
        self.customers.look_up(rows)

    def look_up_instruments(self, rows: Rows) -> None:
        names = {own["owner"] for own in rows if own.get("owner")}
        self.customers.look_up({"name": name} for name in names)
        owners = {name: self.customers.find(Customer(name=name)) for name in names}
        self.instruments.look_up({**own, "owner": owners.get(own.get("owner"))} for own in rows)

    def look_up_masters(self, rows: Rows) -> None:
        self.masters.look_up(rows)
        masters = (self.masters.find(Master(code=own.get("code", ""))) for own in rows)
        self.calibrations.look_up(
            {**own, "master": master} for own, master in zip(rows, masters, strict=True) if master
        )

    def customer(self, entry: records.Entry) -> Planned:
        values = _with_notes(entry, entry.values, self.customers.find(Customer(name=entry.values.get("name", ""))))
        record, outcome = self.customers.add(values, entry.row.number)
        return [record], outcome

    def instrument(self, entry: records.Entry) -> Planned:
        values, row = self.with_material(entry.values), entry.row.number
        if name := values.get("owner"):
            values["owner"] = self.customers.find(Customer(name=name)) or self.customers.add({"name": name}, row)[0]
        known = self.instruments.find(Instrument(**values)) if entry.kept else None
        record, outcome = self.instruments.add(_with_notes(entry, values, known), row)
        return [record], outcome

    @cached_property
    def masters_with_specs(self) -> set[int]:
        return set(MasterCalibration.objects.exclude(specs=[]).values_list("master", flat=True))

    def _carried_over(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """A new calibration takes the specs of the one before it, which may be in an earlier row."""
        master, day = values["master"], values.get("calibrated_on")
        if day is None or self.calibrations.find(MasterCalibration(**values)):
            return {}
        stored = master.calibration_on(day) if master.pk in self.masters_with_specs else None
        earlier = [own for own in [stored, *self.added.get(master.key, ())] if own and own.calibrated_on <= day]
        return {"specs": max(reversed(earlier), key=lambda own: own.calibrated_on).specs} if earlier else {}

    def master(self, entry: records.Entry) -> Planned:
        values, row = entry.values, entry.row.number
        own = {name: value for name, value in self.with_material(values).items() if name not in _OF_CALIBRATION}
        master, outcome = self.masters.add(_with_notes(entry, own, self.masters.find(Master(**own))), row)
        if not (certified := {name: value for name, value in values.items() if name in _OF_CALIBRATION}):
            return [master], outcome
        certified["master"] = master
        _require_no_new_pair(certified, self.calibrations.find(MasterCalibration(**certified)))
        calibration, its_outcome = self.calibrations.add(self._carried_over(certified) | certified, row)
        self.added.setdefault(master.key, []).append(calibration)
        return [master, calibration], outcome if outcome == its_outcome else f"{outcome}; calibration {its_outcome}"


def _require_no_new_pair(values: Mapping[str, object], known: MasterCalibration | None) -> None:
    """Text that is on record already is a subtraction, so an exported list can come back."""
    for name in ("uncertainty", "deviation", "drift"):
        if name in values and values[name] != getattr(known, name, None):
            with as_validation(name):
                Sized(str(values[name]), exact=name == "deviation").require_no_pair()


def _with_notes(entry: records.Entry, values: Mapping[str, Any], known: Record | None) -> Mapping[str, Any]:
    """What no field takes is added to the notes that the record would have anyway, once."""
    notes = values.get("notes", known.notes if known else "")
    lines = [notes, *(line for line in entry.kept if line not in notes)]
    return {**values, "notes": "\n".join(filter(None, lines))} if entry.kept else values


def _check(model: type[Record], name: str, value: object) -> None:
    try:
        next(own for own in model._meta.fields if own.name == name).run_validators(value)
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from None


class _Kind(NamedTuple):
    look_up: Callable[[_Batches, Rows], None]
    add: Callable[[_Batches, records.Entry], Planned]
    model: type[Record]  # which has its ranges and tolerances


def _added(
    kind: _Kind, table: Table, batches: _Batches, entries: Sequence[records.Entry], plan: Plan
) -> Iterator[tuple[records.Entry, Planned]]:
    """The sound entries, as they are added to the batches. The others go to the plan's faults."""
    meanings = table.vocabulary.meanings
    kind.look_up(batches, [entry.values for entry in entries if not entry.faults])
    for entry in entries:
        faults = list(entry.faults)
        try:
            if not faults:
                yield entry, kind.add(batches, entry)
        except ValidationError as error:
            faults = [
                f"{meanings[name].label}: {' '.join(words)}" if name in meanings else " ".join(words)
                for name, words in error.message_dict.items()
            ]
        plan.faults += [(entry.row.number, " ".join(faults))] if faults else []


def _sum_up(plan: Plan, table: Table, batches: _Batches, first_rows: Sequence[set[int]]) -> None:
    for batch, rows in zip(batches.all, first_rows, strict=True):
        plan.counts |= batch.counts(rows)
        plan.cautions += [(row, f"“{record}” changes. {words}") for row, record, words in batch.changes()]
    if table.vocabulary is record_headings.INSTRUMENTS:
        plan.cautions += [(row, f"The customer “{record}” is new.") for row, record in batches.customers.new()]


def _plan(kind: _Kind, table: Table, upload: Upload, progress: Progress) -> Plan:
    whole, meanings = _Batches(), table.vocabulary.meanings
    reader = records.RecordReader(table, upload, cache(partial(_check, kind.model)))
    entries = {entry.row.number: entry for entry in reader.entries()}
    stated = {name for entry in entries.values() for name in [*entry.values, *["notes"] * bool(entry.kept)]}
    shown = [name for name in meanings if name in stated]
    headings = ["Row", "Outcome", *(meanings[name].label for name in shown)]
    plan = Plan(headings=headings, rows=list(entries), at_once=_AT_ONCE)
    for position, (entry, (made, outcome)) in enumerate(_added(kind, table, whole, list(entries.values()), plan)):
        progress(position / len(entries))
        if outcome.startswith("as in") and ";" not in outcome:
            plan.cautions.append((entry.row.number, f"“{made[0]}” is the same {outcome}, and is imported once."))
        if len(plan.lines) < SHOWN:
            owners = (next((own for own in made if hasattr(own, name)), None) for name in shown)
            plan.show(
                entry.row.number,
                outcome,
                *(as_text(own, at) if own else "" for own, at in zip(owners, shown, strict=True)),
            )
    repeats, first_rows = dict(plan.cautions), [batch.first_rows() for batch in whole.all]
    bad = dict(plan.faults)
    plan.cautions += [(row, words) for row, entry in entries.items() if row not in bad for words in entry.cautions]
    _sum_up(plan, table, whole, first_rows)

    def store(user: User, rows: Sequence[int]) -> Plan:
        batches, done = _Batches(), Plan(cautions=[(row, repeats[row]) for row in rows if row in repeats])
        done.cautions += [(row, words) for row in rows for words in entries[row].cautions]
        list(_added(kind, table, batches, [entries[row] for row in rows if row not in repeats], done))
        if not done.faults:
            _sum_up(done, table, batches, first_rows)
            batches.store(user)
        return done

    plan.store = store
    return plan


def _importer(name: str, vocabulary: Vocabulary, kind: _Kind) -> Importer:
    return Importer(name, vocabulary, partial(_plan, kind), record_headings.template(vocabulary))


MASTERS = _importer(
    "master", record_headings.MASTERS, _Kind(_Batches.look_up_masters, _Batches.master, MasterCalibration)
)
INSTRUMENTS = _importer(
    "instrument", record_headings.INSTRUMENTS, _Kind(_Batches.look_up_instruments, _Batches.instrument, Instrument)
)
CUSTOMERS = _importer(
    "customer", record_headings.CUSTOMERS, _Kind(_Batches.look_up_customers, _Batches.customer, Customer)
)
