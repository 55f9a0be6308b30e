"""What the worksheet shows of a test, beside its figures: the choice of what is read, and what follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from budgets.engine.points import READS, Test
from budgets.engine.units import compatible, parse_unit, with_symbols
from budgets.links.asking import EarlierTest, Suggestion
from budgets.links.starters import suggestion_for

from ..certificates.assessed import AssessedTest, Assessment
from ..certificates.columns import Table
from ..certificates.curve_printing import PrintedCurve
from ..certificates.gathering import master_ids
from ..certificates.stated import written_tests
from ..certificates.work import RULE_NAMES
from ..models.work_content import WrittenTest

# The choice, and an example of it.
_READS = {
    "item": ("The item’s own reading", "a micrometer on gage blocks"),
    "reference": ("The standard’s reading, with the item set to the nominal", "a pressure gauge or a torque wrench"),
    "both": ("Both the item and the standard", "two thermometers in a bath"),
    "size": ("The gage’s size, on a machine set to the master", "a pin on a length machine, or flatness"),
    "difference": ("The gage’s difference from the master", "a plug on a comparator"),
    "model": ("Quantities of the budget’s model", "pitch diameter over wires"),
    "check": ("Pass or fail", "a visual check"),
}
READS_CHOICES = {name: f"{words}, e.g. {example}" for name, (words, example) in _READS.items()}
_HEADINGS = {
    "item": "Item readings",
    "reference": "Standard readings",
    "size": "Size readings",
    "difference": "Difference readings",
    "check": "Pass or fail",
}
_USUAL = Suggestion("")
_UNUSUAL = {"series": "up and down", "judge": "with each reading judged", "report_in": "printed in {}"}
_DELTA = "δ is the deviation of {} at the nominal."


@dataclass(frozen=True)
class Suggested:
    words: str
    cells: Mapping[str, str]
    after: Sequence[EarlierTest]  # those that the worksheet lacks


@dataclass(frozen=True)
class AtColumn:
    """A quantity of the budget that each point gives."""

    name: str
    heading: str
    example: str


@dataclass(frozen=True)
class Guide:
    columns: Sequence[str]  # the headings of the readings
    texts: Mapping[str, str]  # for the test's places that show one
    hints: Mapping[str, str]  # for its blank cells
    traits: Sequence[str]  # these decide which cells apply
    masters: Sequence[tuple[int, str]]
    suggested: Suggested | None
    at: AtColumn | None


def guide(own: AssessedTest, found: Assessment, tables: Sequence[Table], curve: PrintedCurve | None = None) -> Guide:
    test, keys = own.test, master_ids(own.budget) if own.budget else []
    model = test.basis.on_the_day.budget.model if test.basis else None
    units = {column.key: f"({column.unit})" for table in tables for column in table.columns if column.unit}
    own_unit = f"({with_symbols(test.unit)})" if test.unit not in ("", "1") else ""
    written = written_tests(found.work)[own.stated.index]
    traits = {
        "measures": test.reads != "check",
        "indicates": test.reads != "check" and not (test.reads and test.is_gage),
        "compares": bool(test.reads) and READS[test.reads].applies_deviation,
        "model": test.reads == "model",
        "uncorrected": bool(model) and test.reads != "model",
        "masters": len(keys) > 1,
        "set": test.reads == "difference" and len(test.points) > 1,
    }
    hints = {name: "; ".join(getattr(found.item, name).splitlines()) for name in ("tolerance", "resolution", "range")}
    return Guide(
        columns=_columns(own, found),
        texts={
            "formula": _formula(own),
            "word": "Deviation" if test.reads and test.is_gage else "Error",
            "how": " · ".join(settings_words(written)) if found.work.get("procedure") and test.reads != "check" else "",
            "curve": f"Curve of corrections: {curve.equation}." if curve else "",
            "nominal": own_unit,
            "readings": own_unit * (test.reads not in ("model", "check")),
            **{name: units.get(name, "") for name in ("error", "expanded")},
        },
        hints=hints | {"columns": f"of {', '.join(model.inputs)}" if model else ""},
        traits=[name for name, applies in traits.items() if applies],
        masters=[(master.pk, str(master)) for master in found.masters if master.pk in keys],
        suggested=_suggested(own, found),
        at=_at_column(own),
    )


def settings_words(test: WrittenTest) -> list[str]:
    """How a stored test is done, for a page that only shows it."""
    words = [_READS[test["reads"]][0]] if test["reads"] else []
    words += [text.format(own) for name, text in _UNUSUAL.items() if (own := test.get(name)) != getattr(_USUAL, name)]
    words += ["scatter pooled"] * (test["scatter"] == "pooled") + ["corrections already applied"] * test["corrected"]
    specs = {name: "; ".join(test[name].splitlines()) for name in ("tolerance", "resolution", "range")}
    words += [f"{name} {text}" for name, text in specs.items() if text]
    words += [f"decision rule: {RULE_NAMES[test['rule']].lower()}"] if test["rule"] else []
    words += [f"with a curve of degree {test['fit']}"] if test.get("fit") else []
    taken = [name if name == fact else f"{name} = {fact}" for name, fact in test["sets"].items()]
    return words + [f"the budget takes {', '.join(taken)}"] * bool(taken)


def _columns(own: AssessedTest, found: Assessment) -> list[str]:
    if own.test.reads == "model":
        return list(found.work["tests"][own.stated.index]["columns"]) or ["Readings"]
    return [_HEADINGS[name] for name in READS[own.test.reads].columns] if own.test.reads else ["Readings"]


def _formula(own: AssessedTest) -> str:
    test = own.test
    if test.reads in ("", "check"):
        return ""
    if test.reads == "model":
        model = own.footing and own.footing.document.get("model")
        return f"{'Size' if test.gives == 'size' else 'Error'} = {model}" if model and test.gives else ""
    formula = (
        f"{'Deviation' if test.is_gage else 'Error'} = {READS[test.reads].formula.replace('reference', 'standard')}."
    )
    return " ".join(filter(None, [formula, _deviation(test), "Type them up, down, up…" * (test.series == "up-down")]))


def _deviation(test: Test) -> str:
    if not READS[test.reads].applies_deviation:
        return ""
    certified = test.basis.certified if test.basis else ()
    return _DELTA.format(certified[0].name) if len(certified) == 1 else "δ is 0 unless a point has a reference."


def _at_column(own: AssessedTest) -> AtColumn | None:
    if not (own.budget and own.test.basis):
        return None
    ready, suggestion = own.test.basis.on_the_day, suggestion_for(own.budget.series)
    if band := ready.budget.range and ready.budget.range.band:
        is_frequency = compatible(band.span.measure.unit, parse_unit("Hz"))
        return AtColumn(band.quantity, "Frequency" if is_frequency else band.quantity, "e.g. 1 kHz" * is_frequency)
    # The budget may have been edited since it was a starter's.
    return AtColumn(*suggestion.at, "") if suggestion and suggestion.at and suggestion.at[0] in ready.used else None


def _suggested(own: AssessedTest, found: Assessment) -> Suggested | None:
    """It is offered, and never chosen for the technician."""
    suggestion = own.budget and suggestion_for(own.budget.series)
    if not suggestion or own.test.reads:
        return None
    used = own.test.basis.on_the_day.used if own.test.basis else ()
    sets = {name: fact for name, fact in suggestion.sets.items() if name in used}
    cells = {name: getattr(suggestion, name) for name in ("reads", "gives", "quantity")}
    if own.test.basis and own.test.basis.on_the_day.budget.range:
        cells["quantity"] = _USUAL.quantity  # a range names its own
    cells["columns"] = ", ".join(suggestion.columns)
    # What is only the usual must not undo a choice that was made already.
    cells |= {name: text for name in _UNUSUAL if (text := getattr(suggestion, name)) != getattr(_USUAL, name)}
    cells |= {"sets": "; ".join(f"{name} = {fact}" for name, fact in (sets | dict(own.test.sets)).items())}
    drawn_on = [test for test in suggestion.after if any(fact.startswith(f"{test.id}.") for fact in sets.values())]
    reads = _READS[suggestion.reads][0]
    words = [
        f"{reads[0].lower()}{reads[1:]}",
        *(_UNUSUAL[name].format(cells[name]) for name in _UNUSUAL if name in cells),
    ]
    words += [f"after tests of {' and '.join(test.name.lower() for test in drawn_on)}"] * bool(drawn_on)
    present = {other.test.id for other in found.tests[: own.stated.index]}
    return Suggested(
        f"This budget suggests: {', '.join(words)}.", cells, [test for test in drawn_on if test.id not in present]
    )
