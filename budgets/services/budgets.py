"""Creates, edits and deletes drafts."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from labapp.errors import StaleError
from labapp.models import Role, User
from labapp.search import searchable
from labapp.services.access import require_role

from ..engine import examine, require_shape
from ..engine.shape import FORMAT, items
from ..engine.units import parse_unit
from ..models import Budget, Revision

UNTITLED = "Untitled budget"


def all_budgets() -> QuerySet[Budget]:
    return Budget.objects.select_related("latest__updated_by").order_by("-latest__updated_at", "-pk")


def blank_document() -> dict[str, Any]:
    return {"format": FORMAT, "contributors": []}


@transaction.atomic
def create_budget(user: User, document: Any) -> Budget:
    """Store a new draft. It may have errors, but it must have a document's outline."""
    require_role(user, Role.METROLOGIST, "create a budget")
    budget = Budget.objects.create()
    budget.latest = _store(user, Revision(budget=budget), document)
    budget.save()
    return budget


def copy_budget(user: User, document: dict[str, Any]) -> Budget:
    return create_budget(user, document | {"title": f"{document.get('title') or UNTITLED} (copy)"})


@transaction.atomic
def save_draft(user: User, budget_id: int, document: Any, read_as: Collection[str] | None) -> Budget:
    """Replace the draft's document, if its tag is still one of `read_as` (None: whatever it is)."""
    require_role(user, Role.METROLOGIST, "edit a budget")
    budget = _locked(budget_id, read_as)
    _store(user, budget.current, document)
    return budget


@transaction.atomic
def delete_budget(user: User, budget_id: int, read_as: Collection[str] | None) -> None:
    require_role(user, Role.METROLOGIST, "delete a budget")
    _locked(budget_id, read_as).delete()


def _locked(budget_id: int, read_as: Collection[str] | None) -> Budget:
    # The revision is read after the lock is held, so it is the one that the last writer left.
    budget = get_object_or_404(Budget.objects.select_for_update(), pk=budget_id)
    revision = budget.current
    if read_as is not None and revision.tag not in read_as:
        raise StaleError(f"{revision.updated_by} has saved this budget since you read it. Read it again first.")
    return budget


def _store(user: User, revision: Revision, document: Any) -> Revision:
    require_shape(document)
    result = examine(document).result
    revision.document = document
    revision.title = (document.get("title") or "").strip()[:200] or UNTITLED
    revision.reported = parse_unit(result.uncertainty_unit).after(result.reported.expanded)[:200] if result else ""
    revision.search_text = searchable(revision.title, *(row.get("source") for row in items(document, "contributors")))
    revision.version += 1
    revision.updated_at, revision.updated_by = timezone.now(), user
    revision.save()
    return revision
