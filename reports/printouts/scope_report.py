"""The scope and the assessor's pack, as PDFs."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from budgets.models import Revision
from labapp.jobs import queue
from labapp.jobs.running import Output, give_way
from labapp.models import Job, Lab, User
from labapp.services.workflow import signatures

from ..models import ClaimRevision
from ..models.scope_content import ListedClaim, ListedDiscipline, Listing
from ..proficiency import standing
from ..services.scope import claims_in_force, scope
from ..typesetting.pdf import render_pdf
from .budget_report import printed_budget
from .in_parts import Part, render_in_parts
from .packed_studies import PackedStudy, anchor, packed_study

LINES_AT_ONCE = 120  # of the scope's table


def request_scope(user: User, day: date | None, pack: bool = False) -> Job:
    lab = Lab.current()
    payload: dict[str, object] = {"scope": scope(lab, day := day or lab.today()), "lab": lab.letterhead()}
    if pack:  # tests are not frozen, so the job keeps them as they stand now
        claims = claims_in_force(lab, day)
        payload["tests"] = {str(key): own for key, own in standing.of_claims(claims, day).items()}
        payload["participation"] = dict(standing.participation(claims, day))
    return queue.enqueue(user, "assessor-pack" if pack else "scope-report", "scope", payload)


def render_scope(job: Job) -> Output:
    return Output(f"scope-{job.payload['scope']['as_of']}.pdf", render_pdf("reports/scope.html", job.payload))


def render_pack(job: Job) -> Output:
    """All that it reads beyond the payload is frozen, but for whether a budget is out of date."""
    listed: Listing = job.payload["scope"]
    participation = job.payload.get("participation")  # an earlier release's job has none
    entries = [entry for discipline in listed["disciplines"] for entry in discipline["claims"]]
    lab, printed = Lab.current(), set[str]()
    parts = list(_front(listed, participation if entries else None))
    for entry in entries:
        tests = job.payload.get("tests", {}).get(str(entry["id"]), [])
        parts += _claim_parts(entry, tests, bool(participation), lab, printed)
        give_way(job)
    reference = f"{job.payload['lab']['name']}: scope as of {listed['as_of']}"
    return Output(f"assessors-pack-{listed['as_of']}.pdf", render_in_parts(job, parts, "Assessor’s pack", reference))


def _front(listed: Listing, participation: dict[str, Any] | None) -> Iterator[Part]:
    """The scope, and then the claims that lack a proficiency test."""
    *earlier, last = _cut(listed["disciplines"])
    is_apart = participation and len(participation["untested"]) > LINES_AT_ONCE // 2
    givens: list[dict[str, Any]] = [
        {"scope": listed | {"disciplines": own}, "has_table": True, "continues": True} for own in earlier
    ]
    givens.append({"scope": listed | {"disciplines": last}, "has_table": True})
    if is_apart:
        givens.append({"scope": {"as_of": listed["as_of"]}})
    givens[0]["is_first"], givens[-1]["participation"] = True, participation
    return (Part("reports/pack/scope.html", given) for given in givens)


def _cut(disciplines: list[ListedDiscipline]) -> list[list[ListedDiscipline]]:
    """Into runs of a few pages, between claims. Other jobs cannot run while one table is laid out."""
    runs: list[list[ListedDiscipline]] = [[]]
    lines = 0
    for discipline in disciplines:
        for index, claim in enumerate(discipline["claims"]):
            if lines >= LINES_AT_ONCE:
                runs.append([])
                lines = 0
            if not (index and lines):
                runs[-1].append({"name": discipline["name"] + ", continued" * bool(index), "claims": []})
            runs[-1][-1]["claims"].append(claim)
            lines += len(claim["ranges"])
    return runs


def _claim_parts(
    entry: ListedClaim, tests: Sequence[object], has_tests: bool, lab: Lab, printed: set[str]
) -> list[Part]:
    """The claim, and then those of its budgets and studies that no earlier claim has put in `printed`."""
    claim = ClaimRevision.objects.select_related("submission").get(series=entry["id"], number=entry["revision"])
    budgets, parts = [], []
    for cited in claim.frozen["budgets"]:
        revision = Revision.objects.select_related("submission").get(series=cited["id"], number=cited["revision"])
        name = f"budget-{cited['id']}-{cited['revision']}"
        budgets.append(cited | {"anchor": name, "sources": revision.frozen["sources"]})
        if name not in printed:
            parts.append(Part("reports/pack/budget.html", {"anchor": name, "budget": printed_budget(revision, lab)}))
        printed.add(name)
    studies = _studies(budgets)
    parts += [
        Part("reports/pack/study.html", {"study": own}, _whole) for own in studies if own["anchor"] not in printed
    ]
    printed.update(own["anchor"] for own in studies)
    masters = {
        (source["id"], source["calibration"]["id"]): source
        for budget in budgets
        for source in budget["sources"]
        if "calibration" in source
    }
    shown = {
        **entry,
        "tests": tests,
        "footnotes": [],  # not printed here, and their numbers move with other claims
        "printed": claim.printed,
        "evidence": claim.frozen["evidence"],
        "budgets": budgets,
        "studies": studies,
        "masters": list(masters.values()),
        "signatures": [step for step in signatures(claim, lab) if step["stands"]],
    }
    return [Part("reports/pack/claim.html", {"claim": shown, "has_tests": has_tests}), *parts]


def _studies(budgets: list[dict[str, Any]]) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for budget in budgets:
        for source in (own for own in budget["sources"] if "study" in own):
            name = anchor(source["id"], source["study"]["document"])
            cited = source["study"] | {"id": source["id"], "name": source["name"], "anchor": name, "budgets": []}
            found.setdefault(name, cited)["budgets"].append(f"{budget['title']}, revision {budget['revision']}")
    return list(found.values())


def _whole(given: Mapping[str, Any]) -> dict[str, PackedStudy]:
    return {"whole": packed_study(given["study"]["document"])}
