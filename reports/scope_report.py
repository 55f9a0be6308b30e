"""The scope and the assessor's pack, as PDFs."""

from datetime import date
from typing import Any

from budgets.models import Revision
from labapp.jobs import queue
from labapp.jobs.running import Output
from labapp.models import Job, Lab, User
from labapp.services.workflow import signatures

from .budget_report import printed_budget
from .models import ClaimRevision
from .pdf import render_pdf
from .services.scope import scope


def request_scope(user: User, day: date | None, pack: bool = False) -> Job:
    lab = Lab.current()
    payload = {"scope": scope(lab, day), "lab": lab.letterhead()}
    return queue.enqueue(user, "assessor-pack" if pack else "scope-report", "scope", payload)


def render_scope(job: Job) -> Output:
    return Output(f"scope-{job.payload['scope']['as_of']}.pdf", render_pdf("reports/scope.html", job.payload))


def render_pack(job: Job) -> Output:
    """All that it reads beyond the payload is frozen."""
    lab, printed = Lab.current(), set[tuple[int, int]]()
    entries = [entry for discipline in job.payload["scope"]["disciplines"] for entry in discipline["claims"]]
    context = job.payload | {"claims": [_packed(entry, lab, printed) for entry in entries]}
    return Output(f"assessors-pack-{job.payload['scope']['as_of']}.pdf", render_pdf("reports/pack.html", context))


def _packed(entry: dict[str, Any], lab: Lab, printed: set[tuple[int, int]]) -> dict[str, Any]:
    claim = ClaimRevision.objects.select_related("submission").get(series=entry["id"], number=entry["revision"])
    budgets = []
    for cited in claim.frozen["budgets"]:
        revision = Revision.objects.select_related("submission").get(series=cited["id"], number=cited["revision"])
        is_new = (cited["id"], cited["revision"]) not in printed
        printed.add((cited["id"], cited["revision"]))
        budgets.append(
            cited | {"sources": revision.frozen["sources"], "whole": printed_budget(revision, lab) if is_new else None}
        )
    masters = {
        (source["id"], source["calibration"]["id"]): source
        for budget in budgets
        for source in budget["sources"]
        if "calibration" in source
    }
    return entry | {
        "printed": claim.printed,
        "evidence": claim.frozen["evidence"],
        "budgets": budgets,
        "masters": list(masters.values()),
        "signatures": [step for step in signatures(claim, lab) if step["stands"]],
    }
