"""Works every issued certificate out again from its frozen inputs."""

import hashlib
import math
from collections.abc import Iterator
from typing import Any

from budgets import engine
from labapp.models import State
from labapp.services.verify import Fault

from ..certificates.points import PointError, results
from ..models import Calibration, Certificate, CertificatePdf


def faults() -> Iterator[Fault]:
    certificates = Certificate.objects.select_related("calibration__submission").order_by("pk")
    for expected, certificate in enumerate(certificates.iterator(200), start=1):
        if certificate.pk != expected:
            yield Fault(f"The numbers have a gap before {certificate}.")
        frozen = certificate.calibration.frozen
        again = results(frozen["inputs"], frozen["source"]["work"]["points"])
        for number, (then, now) in enumerate(zip(frozen["points"], again, strict=True), start=1):
            if difference := f"is now refused: {now}" if isinstance(now, PointError) else _difference(then, now, ""):
                is_later = frozen["engine"] < engine.VERSION
                under = (
                    f" It was issued under engine {frozen['engine']}, and this is {engine.VERSION}." if is_later else ""
                )
                yield Fault(f"{certificate}, point {number}: {difference}.{under}", is_warning=is_later)
    for calibration in Calibration.objects.filter(state__in=[State.ISSUED, State.SUPERSEDED], certificate=None):
        yield Fault(f"Calibration {calibration.pk} was issued, but its certificate is missing.")
    for pdf in CertificatePdf.objects.iterator(50):
        if hashlib.sha256(pdf.content).hexdigest() != pdf.sha256:
            yield Fault(f"{pdf} does not match its hash.")


def _difference(then: Any, now: Any, name: str) -> str:
    if isinstance(then, dict) and isinstance(now, dict):
        return next(
            filter(None, (_difference(value, now.get(key), f"{name} {key}") for key, value in then.items())), ""
        )
    # Another processor may differ in the last bits.
    if then == now or (
        isinstance(then, float) and isinstance(now, float) and math.isclose(then, now, rel_tol=1e-9, abs_tol=1e-15)
    ):
        return ""
    return f"{name.strip()} was {then}, and is now {now}"
