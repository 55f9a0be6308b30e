"""Masters, instruments and customers from spreadsheets."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

from django.core.exceptions import ValidationError

from labapp.models import Record, User
from labapp.services.batches import Batch
from labapp.services.records import as_text, key_of

from ..engine.errors import quote, suggest
from ..models import Customer, Master, MasterCalibration, Material
from ..spreadsheets import records
from ..spreadsheets.table import Table
from ..spreadsheets.upload import Upload
from . import registers
from .imports import Importer, Plan, Progress

_OF_CALIBRATION = {own.name for own in MasterCalibration._meta.fields} - {own.name for own in Master._meta.fields}
Planned = tuple[list[Record], str]  # what one row stands for, and what becomes of it


class _Batches:
    def __init__(self) -> None:
        self.customers, self.instruments = Batch(registers.CUSTOMERS), Batch(registers.INSTRUMENTS)
        self.masters, self.calibrations = Batch(registers.MASTERS), Batch(registers.MASTER_CALIBRATIONS)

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

    def customer(self, values: Mapping[str, Any], row: int) -> Planned:
        record, outcome = self.customers.add(values, row)
        return [record], outcome

    def instrument(self, values: Mapping[str, Any], row: int) -> Planned:
        values = self.with_material(values)
        if name := values.get("owner"):
            values["owner"] = self.customers.find(Customer(name=name)) or self.customers.add({"name": name}, row)[0]
        record, outcome = self.instruments.add(values, row)
        return [record], outcome

    def master(self, values: Mapping[str, Any], row: int) -> Planned:
        own = {name: value for name, value in self.with_material(values).items() if name not in _OF_CALIBRATION}
        master, outcome = self.masters.add(own, row)
        if not (certified := {name: value for name, value in values.items() if name in _OF_CALIBRATION}):
            return [master], outcome
        calibration, its_outcome = self.calibrations.add(certified | {"master": master}, row)
        return [master, calibration], outcome if outcome == its_outcome else f"{outcome}; calibration {its_outcome}"


def _plan(
    add: Callable[[_Batches, Mapping[str, Any], int], Planned], table: Table, upload: Upload, progress: Progress
) -> Plan:
    batches, meanings = _Batches(), table.vocabulary.meanings
    read = [column.meaning for column in table.columns if column.meaning in meanings and column.meaning != "unit"]
    shown = [own for name in read for own in (("range_from", "range_to") if name == "range" else (name,))]
    plan = Plan(headings=["Row", "Outcome", *(meanings[name].label for name in shown)], store=batches.store)
    for position, entry in enumerate(records.RecordReader(table, upload).entries()):
        progress(position / len(table.rows))
        number, faults = entry.row.number, list(entry.faults)
        try:
            if not faults:
                made, outcome = add(batches, entry.values, number)
                if outcome.startswith("as in") and ";" not in outcome:
                    plan.cautions.append((number, f"“{made[0]}” is the same {outcome}, and is imported once."))
                owners = (
                    next(own for own in made if hasattr(own, name)) if name in entry.values else None for name in shown
                )
                plan.show(
                    number,
                    outcome,
                    *(as_text(own, name) if own else "" for own, name in zip(owners, shown, strict=True)),
                )
        except ValidationError as error:
            faults = [
                f"{meanings[name].label}: {' '.join(words)}" if name in meanings else " ".join(words)
                for name, words in error.message_dict.items()
            ]
        plan.faults += [(number, " ".join(faults))] if faults else []
    for batch in batches.all:
        plan.counts |= batch.counts()
        plan.cautions += [(row, f"“{record}” changes. {words}") for row, record, words in batch.changes()]
    if table.vocabulary is records.INSTRUMENTS:
        plan.cautions += [(row, f"The customer “{record}” is new.") for row, record in batches.customers.new()]
    return plan


MASTERS = Importer("master", records.MASTERS, partial(_plan, _Batches.master), records.template(records.MASTERS))
INSTRUMENTS = Importer(
    "instrument", records.INSTRUMENTS, partial(_plan, _Batches.instrument), records.template(records.INSTRUMENTS)
)
CUSTOMERS = Importer(
    "customer", records.CUSTOMERS, partial(_plan, _Batches.customer), records.template(records.CUSTOMERS)
)
