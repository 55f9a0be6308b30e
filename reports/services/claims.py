"""Claims in the approval workflow, and whether approved ones still hold."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from django.db.models import QuerySet

from budgets import engine
from budgets.display.ranges import verdict_words
from budgets.engine.errors import InputError
from budgets.engine.ranges.claim import check
from budgets.engine.ranges.scope_words import span_text
from budgets.engine.ranges.span import Size, Span
from budgets.engine.units import compatible
from budgets.links.offers import Records
from budgets.links.resolving import resolve
from budgets.models import Budget, Revision
from budgets.services.budgets import refusal
from labapp.api.errors import checked_by
from labapp.errors import RefusalError, WrongStateError
from labapp.models import Decision, State
from labapp.search import searchable
from labapp.services.audit import Change, differences
from labapp.services.revisions import RevisionWorkflow

from ..claims.assessment import Assessment, assess
from ..claims.basis import basis_of
from ..claims.cmc import Cmc
from ..claims.definition import DefinitionSerializer
from ..models import Claim, ClaimBasis, ClaimFailure, ClaimRevision


def all_claims() -> QuerySet[Claim]:
    return Claim.objects.select_related("latest__updated_by").order_by("-latest__updated_at", "-pk")


def in_force(budget_ids: Iterable[int]) -> dict[int, Revision]:
    return {
        revision.series_id: revision
        for revision in Revision.objects.filter(series__in=budget_ids, state=State.APPROVED)
    }


def assessed(definition: Mapping[str, Any]) -> Assessment:
    revisions = in_force(definition["budgets"])
    return assess(definition, [revisions[key].document if key in revisions else None for key in definition["budgets"]])


def content(revision: ClaimRevision) -> dict[str, Any]:
    return _content(assessed(revision.definition)) if revision.is_draft else revision.frozen


def _content(assessment: Assessment) -> dict[str, Any]:
    revisions = in_force(assessment.definition["budgets"]).values()
    return {
        "engine": engine.VERSION,
        "evidence": assessment.shown(),
        "problems": [str(problem) for problem in assessment.found],
        "budgets": [
            {
                "id": own.series_id,
                "revision": own.number,
                "title": own.title,
                "reported": own.reported,
                "hash": own.submission.hash,
            }
            for own in revisions
            if own.submission
        ],
    }


class ClaimWorkflow(RevisionWorkflow[ClaimRevision]):
    noun = "claim"
    series_model = Claim
    model = ClaimRevision

    def fill(self, item: ClaimRevision, source: Mapping[str, Any]) -> None:
        definition = item.definition = checked_by(DefinitionSerializer, source["definition"])
        if unknown := set(definition["budgets"]) - set(
            Budget.objects.filter(pk__in=definition["budgets"]).values_list("pk", flat=True)
        ):
            raise RefusalError(f"There is no budget with the id {min(unknown)}. Choose another.")
        item.printed = assessed(definition).printed()
        item.title = definition["parameter"] or "Untitled claim"
        item.search_text = searchable(item.title, *(definition[name] for name in ("discipline", "method", "comments")))

    def stored(self, item: ClaimRevision) -> None:
        item.bases.all().delete()
        ClaimBasis.objects.bulk_create(
            ClaimBasis(revision=item, budget_id=key) for key in set(item.definition["budgets"])
        )

    def changes(self, old: Mapping[str, Any] | None, new: Mapping[str, Any]) -> list[Change]:
        return differences(_described(old) if old else {}, _described(new))

    def freeze(self, item: ClaimRevision) -> dict[str, Any]:
        assessment = assessed(item.definition)
        if assessment.found:
            raise refusal(assessment.found, "The claim cannot be submitted.", WrongStateError)
        item.printed = assessment.printed()
        self.check_approval(item)
        return _content(assessment)

    def check_approval(self, item: ClaimRevision) -> None:
        if message := failure_today(item, in_force(item.definition["budgets"]), Records()):
            raise WrongStateError(f"With today's records the claim does not hold. {message} Revise its budgets first.")

    def decided(self, item: ClaimRevision, decision: Decision) -> None:
        ClaimFailure.objects.filter(revision=item).delete()


CLAIMS = ClaimWorkflow()


def _described(source: Mapping[str, Any]) -> dict[str, str]:
    definition = source["definition"]
    described = {name.replace("_", " "): value for name, value in definition.items() if isinstance(value, str)}
    described["budgets"] = ", ".join(map(str, definition["budgets"]))
    described |= {f"reason, {name}": reason for name, reason in definition["reasons"].items()}
    for label, rows in (("stated", definition["ranges"]), ("printed", source.get("printed", {}).get("rows", []))):
        described |= {
            f"range {number}, as {label}": f"{row['range']}: {row['cmc']}" for number, row in enumerate(rows, start=1)
        }
    return described


def failure_today(claim: ClaimRevision, revisions: Mapping[int, Revision], records: Records) -> str:
    """Where its budgets now in force, with today's records, exceed the claim. Nothing if it holds."""
    keys, cmc = claim.definition["budgets"], Cmc(claim.printed)
    if not all(key in revisions for key in keys):
        return "It rests on a budget that has been withdrawn."
    documents = [resolve(revisions[key].document, revisions[key].links, records).document for key in keys]
    try:
        evidence = basis_of(documents, claim.definition["quantity"] or "L").evidence
        if not compatible(evidence.unit, cmc.unit):
            return f"Its budgets are now {evidence.unit.describe()}."
        verdicts = []
        for span, written in cmc.rows:
            low, high = (evidence.span.locate(Size(end, span.measure)) for end in (span.low, span.high))
            now = Span(low, high, span.measure)
            evidence.full.include(np.array([low, high]))
            if not evidence.full.within(now).any():
                return f"No budget lies in {span_text(span)} any more."
            verdicts.append(
                check(written.converted(cmc.unit, evidence.unit), evidence, now, claim.printed["with_device"])
            )
    except InputError as error:
        return f"It cannot be checked against its budgets. {error}"
    worst = min(verdicts, key=lambda verdict: verdict.margin.ratio)
    return "" if worst.margin.holds else verdict_words(worst, evidence)


def budgets_changed(budget_ids: Collection[int]) -> None:
    affected = ClaimBasis.objects.filter(budget__in=budget_ids).values("revision")
    claims = list(ClaimRevision.objects.filter(pk__in=affected, state=State.APPROVED))
    revisions, records = in_force({key for claim in claims for key in claim.definition["budgets"]}), Records()
    ClaimFailure.objects.filter(revision__in=affected).delete()
    ClaimFailure.objects.bulk_create(
        ClaimFailure(revision=claim, message=message)
        for claim in claims
        if (message := failure_today(claim, revisions, records))
    )
