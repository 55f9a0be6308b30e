"""What an amendment changes, in the certificate's own terms."""

from collections.abc import Mapping
from typing import Any

from labapp.services.audit import Change, differences

_DETAILS = {
    "condition": "condition", "method": "method", "place": "place", "received_on": "date of receipt",
    "calibrated_on": "date of calibration", "next_due": "next due", "temperature": "temperature",
    "humidity": "humidity", "remarks": "remarks", "unit": "unit",
}  # fmt: skip
_COLUMNS = {
    "reference": "reference", "mean": "mean", "error": "error", "tolerance": "tolerance",
    "expanded": "U", "k": "k", "outcome": "outcome",
}  # fmt: skip


def _said(content: Mapping[str, Any]) -> dict[str, str]:
    said = {label: content[name] for name, label in _DETAILS.items()}
    said |= {f"customer's {name}": text for name, text in content["customer"].items()}
    said |= {f"item's {name.replace('_', ' ')}": text for name, text in content["instrument"].items()}
    said |= {
        f"laboratory's {name.replace('_', ' ')}": content["lab"][name]
        for name in ("name", "address", "accreditation_number")
    }
    said |= {
        name: "{title}, revision {revision}".format(**content[name]) for name in ("budget", "claim") if content[name]
    }
    said["departures"] = " ".join([*content["departures"], *content["accepted_departures"]])
    said["standards used"] = "; ".join(
        f"{own['name']} ({own['calibration']['certificate_number']})"
        for own in content["masters"]
        if own["calibration"]
    )
    said["decision rule"] = content["printed"]["rule"]
    return said


def _lines(content: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """By nominal, so that taking one point out does not make all the later ones seem changed."""
    lines: dict[str, dict[str, str]] = {}
    for table in content["printed"]["tables"]:
        for line, mark in zip(table["lines"], table["marks"], strict=True):
            place = f"at {mark['nominal']:.12g} {table['unit']} {table['title'].lower()}"
            while place in lines:
                place += " again"
            lines[place] = {label: line[name] for name, label in _COLUMNS.items()}
    return lines


def changes(original: Mapping[str, Any], amended: Mapping[str, Any]) -> list[Change]:
    found, before, after = differences(_said(original), _said(amended)), _lines(original), _lines(amended)
    for place in {**before, **after}:
        if place in before and place in after:
            found += differences(before[place], after[place], f"{place}, ")
        else:
            found.append(Change(f"Point {place}", *(("", "added") if place in after else ("given", "removed"))))
    return found
