"""One search for whatever a number on an item or a certificate may be."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet

from budgets.models import Customer, Instrument, Master, MasterCalibration
from labapp.search import containing, search, searchable

from ..models import Calibration, Certificate

SHOWN = 20


@dataclass(frozen=True)
class Hits:
    kind: str
    exact: Sequence[Any]
    rows: Sequence[Any]  # the exact ones first
    has_more: bool


def numbered(words: str) -> QuerySet[Certificate]:
    return containing(Certificate.objects.all(), words[:200].split()[:10], "number__icontains")


def find(words: str) -> list[Hits]:
    instruments = search(Instrument.objects.select_related("owner"), words)
    certificates = numbered(words).select_related("calibration").defer("calibration__work")
    of_masters = MasterCalibration.objects.filter(certificate_number__icontains=words)
    found = [
        _hits("instrument", instruments, words, "serial", "asset"),
        _hits("certificate", certificates, words, "number"),
        _of_order(words),
        _hits("master", search(Master.objects.all(), words), words, "code", "serial"),
        _hits("mastercalibration", of_masters.select_related("master").defer("specs"), words, "certificate_number"),
        _hits("customer", search(Customer.objects.all(), words), words, "name"),
    ]
    return [own for own in found if own.rows]


def _of_order(words: str) -> Hits:
    """By the whole of the customer's order number. It ends the indexed words, which spares reading most works."""
    rows = search(Calibration.objects.defer("work"), words).filter(search_text__endswith=searchable(words))
    stated = json.dumps({"order": words}, ensure_ascii=False)[1:-1]  # as the work's text has it
    # SQLite's LIKE is far quicker, but knows the case of ASCII letters only.
    has_it = Q(work__icontains=stated) if stated.isascii() else Q(work__iregex=re.escape(stated))
    exact = list(rows.filter(has_it).order_by("-pk")[: SHOWN + 1])
    return Hits("calibration", exact, exact[:SHOWN], len(exact) > SHOWN)


def _hits(kind: str, rows: QuerySet[Any], words: str, *numbers: str) -> Hits:
    """The exact ones are sought among the rows that the index has found, since no other index ignores case."""
    is_exact, newest = Q(), rows.order_by("-pk")
    for name in numbers:
        is_exact |= Q(**{f"{name}__iexact": words})
    exact = list(newest.filter(is_exact)[: SHOWN + 1])
    every = list(dict.fromkeys([*exact, *newest[: SHOWN + 1]]))
    return Hits(kind, exact, every[:SHOWN], len(every) > SHOWN)
