"""The buttons of the approval workflow, for any kind that has one."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST

from ..errors import ForbiddenError, RefusalError
from ..models import Controlled, Lab, Role, SeriesRevision, State
from ..services import evidence
from ..services.audit import kind_of
from ..services.revisions import RevisionWorkflow
from ..services.workflow import Workflow, signatures
from .context import actor
from .forms import read_as

Action = Callable[[HttpRequest, int], Controlled | None]


def workflow_urls(root: str, kind: str, workflow: Workflow[Any], **more: Action) -> list[URLPattern]:
    def reason(request: HttpRequest) -> str:
        return request.POST.get("reason", "")

    actions: dict[str, Action] = {
        "submit": lambda request, key: workflow.submit(actor(request), key, read_as(request)),
        "approve": lambda request, key: workflow.approve(
            actor(request), key, request.POST.get("password", ""), read_as(request), request.POST.getlist("acknowledge")
        ),
        "reject": lambda request, key: workflow.reject(actor(request), key, reason(request), read_as(request)),
        "delete": lambda request, key: workflow.discard(actor(request), key, read_as(request)),
        "recall": lambda request, key: workflow.recall(actor(request), key, read_as(request)),
        "withdraw": lambda request, key: workflow.withdraw(actor(request), key, reason(request), read_as(request)),
    }
    if isinstance(workflow, RevisionWorkflow):
        actions["revise"] = lambda request, key: workflow.revise(actor(request), key, read_as(request))
    return [
        path(f"{root}/<int:key>/{name}/", _view(kind, name, action), name=f"{kind}-{name}")
        for name, action in (actions | more).items()
    ]


def _view(kind: str, name: str, action: Action) -> Callable[..., HttpResponse]:
    least = Role.QUALITY if name in ("approve", "reject", "withdraw") else Role.METROLOGIST

    @require_POST
    def view(request: HttpRequest, key: int) -> HttpResponse:
        try:
            item = action(request, key)
        except RefusalError as error:
            if isinstance(error, ForbiddenError) and not actor(request).has_role(least):
                raise
            messages.error(request, str(error))  # beside the page that can put it right
            return redirect(kind, key)
        if name == "delete":
            messages.success(request, "The draft was deleted.")
        return redirect(kind, item.owner.pk) if item else redirect(f"{kind}-list")

    return view


def workflow_context(request: HttpRequest, workflow: Workflow[Any], item: Controlled) -> dict[str, Any]:
    """For the templates in workflow/."""
    user, lab = actor(request), Lab.current()
    submitted, kind = item.state == State.SUBMITTED, kind_of(item.owner)
    signed = signatures(item, lab)
    actions = ("submit", "approve", "reject", "recall", "withdraw", "revise", "delete")
    return {
        "item": item,
        "key": item.owner.pk,
        "kind": kind,
        "noun": workflow.noun,
        "routes": {action: f"{kind}-{action}" for action in actions},
        "signatures": signed,
        "cited": [] if item.is_draft else evidence.of(item.frozen),
        "rejection": signed[-1] if item.is_draft and signed and signed[-1]["action"] == "rejected" else None,
        "cautions": workflow.cautions(item) if submitted else {},
        "may": {
            "approve": submitted and workflow.may_approve(user, item, lab),
            "reject": submitted and user.has_role(Role.QUALITY),
            "recall": submitted and user.can_edit and user.pk in item.editors,
            "withdraw": item.state == workflow.approved_state and user.has_role(Role.QUALITY),
        },
    }


def series_context(request: HttpRequest, workflow: RevisionWorkflow[Any], revision: SeriesRevision) -> dict[str, Any]:
    revisions = revision.series.revisions.order_by("-number")
    signed = revisions.filter(number__lt=revision.number).exclude(state=State.DRAFT)
    return workflow_context(request, workflow, revision) | {
        "may_revise": actor(request).can_edit
        and revision.series.latest_id == revision.pk
        and revision.state in (State.APPROVED, State.WITHDRAWN),
        "revisions": revisions.only("series", "number", "state"),
        "earlier": signed.select_related("submission").first(),
    }
