"""What a certificate's first page says of its item and its standing, from frozen content of any age."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.text import Truncator

from ..models.certificate_content import CalibratedItem
from .printing import Printed


class Notice(NamedTuple):
    heading: str
    words: str


def accreditation(printed: Printed) -> Notice | None:
    """Nothing where every result is accredited."""
    if not printed.accredited:
        return Notice("Not accredited.", "No result on this certificate is covered by an accreditation.")
    outside = [line for table in printed.tables for line in table.lines if line.outside_scope]
    if any(line.expanded for line in outside):
        return Notice(
            "Only partly accredited.", "Results marked * are outside the laboratory’s scope of accreditation."
        )
    if outside:
        return Notice(
            "Checks and observations marked * are not accredited.", "Every result with an uncertainty is accredited."
        )
    return None


class Departures(NamedTuple):
    stated: str
    accepted: str  # of the conditions, which stand out
    closing: str


def departures_said(stated: Sequence[str], accepted: Sequence[str], is_issued: bool) -> Departures:
    if accepted:
        closing = "The authoriser has accepted this as a departure." if is_issued else ""
    else:
        closing = "" if stated else "None from the method."
    return Departures(" ".join(stated or ()), " ".join(accepted or ()), closing)


def bare_counts(printed: Printed) -> Sequence[Sequence[str]]:
    """Earlier certificates have no verdicts, and give these in their place."""
    return () if printed.verdicts else printed.conformity


def item_name(instrument: CalibratedItem) -> str:
    made = " ".join(filter(None, [instrument["maker"], instrument["model"]]))
    return ", ".join(filter(None, [instrument["kind"], made]))


def item_figures(instrument: CalibratedItem) -> str:
    span = " ".join(filter(None, [instrument["range_from"], "to", instrument["range_to"]]))
    parts = [
        instrument["range_to"] and f"range {span}",
        instrument["resolution"] and f"resolution {instrument['resolution']}",
    ]
    words = "; ".join(filter(None, parts))
    return words[:1].upper() + words[1:]


def running_item(instrument: CalibratedItem) -> str:
    """For the foot of each page, where a long name gives way to the numbers."""
    numbers = [f"{name} {instrument[name]}" for name in ("serial", "asset") if instrument.get(name)]
    return ", ".join([Truncator(item_name(instrument)).chars(60), *numbers])
