"""What an amendment changes, in the certificate's own terms."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from budgets.engine.units import parse_unit
from labapp.services.audit import Change, differences

from ..models.certificate_content import Content
from .columns import as_printed
from .thawing import thawed
from .wording import AT_THE_NOMINAL

_DETAILS = {
    "condition": "condition", "method": "method", "place": "place", "received_on": "date of receipt",
    "calibrated_on": "date of calibration", "next_due": "next due", "temperature": "temperature",
    "humidity": "humidity", "remarks": "remarks",
}  # fmt: skip
_COLUMNS = {
    "reference": "reference", "mean": "mean", "size": "size", "error": "error", "worst": "worst error",
    "hysteresis": "hysteresis", "range": "range", "tolerance": "tolerance", "expanded": "U", "k": "k",
    "outcome": "outcome", "serial": "serial", "readings": "readings", "rising": "rising", "falling": "falling",
}  # fmt: skip
_LATER = ("readings", "rising", "falling")  # earlier certificates had them, but printed only their mean
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_ITEM = {"asset": "asset number"}


class _Cell(NamedTuple):
    text: str
    unit: str
    has_own_unit: bool  # its column has prefixes

    @property
    def unsigned(self) -> str:
        return self.text.replace("+", "")

    @property
    def meaning(self) -> tuple[str, list[Fraction]]:
        """The same under any prefix, so that a certificate from before prefixes does not seem changed throughout."""
        factor = parse_unit(self.unit).exact_factor if self.unit else 1
        return _NUMBER.sub("#", self.unsigned), [Fraction(own) * factor for own in _NUMBER.findall(self.text)]


def _said(content: Content) -> dict[str, str]:
    said = {label: str(content.get(name)) for name, label in _DETAILS.items()}
    said |= {f"customer's {name}": str(text) for name, text in content["customer"].items()}
    item = content["instrument"]
    said |= {f"item's {_ITEM.get(name, name.replace('_', ' '))}": str(text) for name, text in item.items()}
    said["order number"] = content.get("order", "")
    said["procedure"] = "{title}, revision {revision}".format(**own) if (own := content.get("procedure")) else ""
    said |= {
        f"laboratory's {name.replace('_', ' ')}": content["lab"][name]
        for name in ("name", "address", "accreditation_number")
    }
    for name in ("budget", "claim"):
        cited = (
            "{title}, revision {revision}".format(**own)
            for own in filter(None, (test[name] for test in content["tests"]))
        )
        said[name] = "; ".join(dict.fromkeys(cited))
    said["departures"] = " ".join([*content["departures"], *content["accepted_departures"]])
    said["standards used"] = "; ".join(
        f"{own['name']} ({own['calibration']['certificate_number']})"
        for own in content["masters"]
        if own["calibration"]
    )
    printed = thawed(content["printed"])
    said["decision rule"] = " ".join(printed.rules)
    said["tests"] = "; ".join(section.heading for section in printed.sections)
    said["units of error"] = ", ".join(dict.fromkeys(filter(None, (table.error_unit for table in printed.tables))))
    said["adjustment"] = printed.adjustment
    return said


def _lines(content: Content, by_test: bool) -> dict[str, dict[str, _Cell]]:
    """By nominal, so that taking one point out does not make all the later ones seem changed."""
    lines: dict[str, dict[str, _Cell]] = {}
    printed = thawed(content["printed"])
    for table in printed.tables:
        columns = {column.key: column for column in table.columns}
        prefixed = {name for line in table.lines for name in line.prefixed}
        test = f"in {printed.sections[table.test].heading}" * by_test
        for index, line in enumerate(table.lines):
            at = f"at {table.marks[index].nominal:.12g} {table.unit}" if table.marks else ""
            # Earlier certificates have the other quantities in the label, in just this way.
            named = filter(None, [line.label, *(f"{name} = {text}" for name, text in line.at.items())])
            label = f"“{words}”" if (words := ", ".join(named)) else ""
            place = " ".join(filter(None, [test, label, at, f"as {table.series}"]))
            while place in lines:
                place += " again"
            lines[place] = {
                label: _Cell(*as_printed(line, columns[name]), name in prefixed)
                for name, label in _COLUMNS.items()
                if name in columns and (name != "readings" or columns[name].on_paper)
            }
    return lines


def _changed(before: Mapping[str, _Cell], after: Mapping[str, _Cell], place: str) -> list[Change]:
    texts: tuple[dict[str, str], dict[str, str]] = {}, {}
    for label in {**before, **after}:
        if label in _LATER and not (label in before and label in after):
            continue
        old, new = cells = [own.get(label, _Cell("", "", False)) for own in (before, after)]
        is_prefixed = old.has_own_unit or new.has_own_unit
        is_same = old.meaning == new.meaning if is_prefixed else bool(old.unit) and old.unsigned == new.unsigned
        if not is_same:
            for side, cell in zip(texts, cells, strict=True):
                side[label] = f"{cell.text} {cell.unit}" if is_prefixed and cell.text else cell.text
    return differences(*texts, f"{place}, ")


def _notes(content: Content) -> dict[str, str]:
    sections = thawed(content["printed"]).sections
    # Earlier certificates have a column in place of that sentence, so it corrects nothing.
    return {f"notes on {own.heading}": " ".join(own.notes).replace(f" {AT_THE_NOMINAL}", "") for own in sections}


def _curves(content: Content, by_test: bool) -> dict[str, dict[str, str]]:
    """For each curve, its equation and then its table."""
    curves: dict[str, dict[str, str]] = {}
    for section in thawed(content["printed"]).sections:
        if not (curve := section.curve):
            continue
        name = f"curve of {section.heading}" if by_test else "curve"
        while name in curves:
            name += " again"
        said = curves[name] = {name: f"degree {curve.degree}: {curve.equation}"}
        x_unit, unit = (parse_unit(own.unit) for own in curve.corrections.columns[:2])
        for size, value, expanded, _ in (line.cells for line in curve.corrections.lines):
            said[f"{name}, correction at {x_unit.after(size)}"] = f"{unit.after(value)}, U {unit.after(expanded)}"
    return curves


def _changed_curves(original: Content, amended: Content, by_test: bool) -> Iterator[Change]:
    before, after = _curves(original, by_test), _curves(amended, by_test)
    for name in {**before, **after}:
        if name in before and name in after:
            yield from differences(before[name], after[name])
        else:  # its table comes and goes with it
            old, new = ({name: own[name][name] if name in own else "none"} for own in (before, after))
            yield from differences(old, new)


def changes(original: Content, amended: Content) -> list[Change]:
    by_test = max(len(own["tests"]) for own in (original, amended)) > 1
    found = differences(_said(original), _said(amended))
    before, after = _lines(original, by_test), _lines(amended, by_test)
    for place in {**before, **after}:
        if place in before and place in after:
            found += _changed(before[place], after[place], place)
        else:
            found.append(Change(f"Point {place}", *(("", "added") if place in after else ("given", "removed"))))
    found += _changed_curves(original, amended, by_test)
    # These follow from the figures and the budget, so they are listed only where they are the whole correction.
    return found or differences(_notes(original), _notes(amended))
