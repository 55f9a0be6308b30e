"""The editor's page and the requests that its script makes."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from labapp.errors import RefusalError, StaleError
from labapp.views.context import actor

from ..changes import changes
from ..editor.cells import cells_of
from ..editor.draft import read_draft
from ..editor.preview import preview as preview_of
from ..engine import BudgetError
from ..engine.contributor import CATEGORIES
from ..engine.distributions import DISTRIBUTIONS
from ..engine.shape import TOO_LARGE
from ..models import Revision
from ..services import budgets


def editor_context(revision: Revision) -> dict[str, Any]:
    cells = cells_of(revision.document)
    for name in ("quantities", "contributors", "correlations"):
        for position, row in enumerate(cells[name]):
            row["key"] = f"{name}-{position}"
    return {
        "start": {"cells": cells, "preview": preview_of(read_draft(cells))},
        "distributions": DISTRIBUTIONS.values(),
        "categories": CATEGORIES,
    }


def script_request(view: Callable[..., dict[str, Any]]) -> Callable[..., JsonResponse]:
    """JSON in and JSON out. A refusal is a `message` for the page to show, with its cells left as they are."""

    @wraps(view)
    @require_POST
    def answer(request: HttpRequest, **route: Any) -> JsonResponse:
        try:
            reply = view(request, _sent(request), **route)
        except (RefusalError, BudgetError) as error:
            return JsonResponse({"message": str(error)}, status=getattr(error, "status", 400))
        return JsonResponse(reply, status=409 if "conflict" in reply else 200)

    return answer


def _sent(request: HttpRequest) -> dict[str, Any]:
    try:
        sent = json.loads(request.body)
    except RequestDataTooBig:
        raise RefusalError(TOO_LARGE) from None
    except (ValueError, RecursionError):
        sent = None
    if not isinstance(sent, dict):
        raise RefusalError("The page sent something that is not a JSON object. Reload it.")
    return sent


@script_request
def preview(_request: HttpRequest, sent: dict[str, Any]) -> dict[str, Any]:
    return preview_of(read_draft(sent))


@script_request
def save(request: HttpRequest, sent: dict[str, Any], budget_id: int) -> dict[str, Any]:
    document = read_draft(sent).document
    try:
        budget = budgets.save_draft(actor(request), budget_id, document, [str(sent.get("tag"))])
    except StaleError:
        theirs = get_object_or_404(budgets.all_budgets(), pk=budget_id).current
        context = {"theirs": theirs, "changes": changes(theirs.document, document)}
    except Http404:
        context = {}
    else:
        return {"tag": budget.current.tag}
    return {"conflict": render_to_string("budgets/editor/_conflict.html", context)}


@script_request
def save_copy(request: HttpRequest, sent: dict[str, Any]) -> dict[str, Any]:
    return {"url": budgets.copy_budget(actor(request), read_draft(sent).document).get_absolute_url()}
