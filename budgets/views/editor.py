"""The editor's page and the requests that its script makes."""

from typing import Any

from django.http import Http404, HttpRequest
from django.template.loader import render_to_string

from labapp.errors import StaleError, WrongStateError
from labapp.views.context import actor
from labapp.views.scripts import cells, script_request

from ..changes import changes
from ..editor.additions import additions, linkable_fields
from ..editor.cells import cells_of
from ..editor.draft import read_draft
from ..editor.preview import preview as preview_of
from ..engine.contributor import CATEGORIES
from ..engine.distributions import DISTRIBUTIONS
from ..links.ready_rows import READY_ROWS
from ..models import Revision
from ..services import budgets
from ..services.budgets import BUDGETS
from .starting import RecordsForm


def editor_context(revision: Revision) -> dict[str, Any]:
    start = cells_of(revision.document, revision.links)
    for name in ("quantities", "contributors", "correlations"):
        for position, row in enumerate(start[name]):
            row["key"] = f"{name}-{position}"
    in_use = {link["record"]: link["id"] for link in revision.links.get("quantities", {}).values()}
    return {
        "start": {"cells": start, "preview": preview_of(read_draft(start))},
        "distributions": DISTRIBUTIONS.values(),
        "categories": CATEGORIES,
        "ready_rows": READY_ROWS,
        "linkable_fields": linkable_fields(),
        "form": RecordsForm(initial=in_use, use_required_attribute=False),
    }


@script_request
def preview(_request: HttpRequest, sent: dict[str, Any]) -> dict[str, Any]:
    return preview_of(read_draft(sent))


@script_request
def add_from_records(_request: HttpRequest, sent: dict[str, Any]) -> dict[str, Any]:
    return additions(read_draft(sent), cells(sent.get("choice")))


@script_request
def save(request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    draft = read_draft(sent)
    try:
        return {"tag": budgets.save_draft(actor(request), key, draft.document, draft.links, [str(sent.get("tag"))]).tag}
    except (StaleError, WrongStateError):
        theirs = BUDGETS.current(key)
        mine = {"document": budgets.checked(draft.document, draft.links).document, "links": draft.links}
        context = {"theirs": theirs, "changes": changes(theirs.source(), mine)}
    except Http404:
        context = {}
    return {"conflict": render_to_string("workflow/_conflict.html", context | {"noun": "budget", "can_copy": True})}


@script_request
def save_copy(request: HttpRequest, sent: dict[str, Any]) -> dict[str, Any]:
    draft = read_draft(sent)
    return {"url": budgets.copy_budget(actor(request), draft.document, draft.links).get_absolute_url()}
