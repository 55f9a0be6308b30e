"""The list of budgets, and the ways to start one."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from labapp.jobs import queue
from labapp.views.context import actor
from labapp.views.lists import list_page

from ..display.sheet import sheet
from ..engine import examine
from ..examples import load_examples
from ..services import budgets
from .editor import editor_context


@require_safe
def budget_list(request: HttpRequest) -> HttpResponse:
    rows = budgets.all_budgets().defer("latest__document", "latest__search_text")
    return list_page(request, rows, "budgets/list.html", "latest__search_text")


@require_safe
def budget_page(request: HttpRequest, budget_id: int) -> HttpResponse:
    budget = get_object_or_404(budgets.all_budgets(), pk=budget_id)
    revision = budget.current
    context = {"budget": budget, "revision": revision, "job": queue.latest("budget-report", revision.job_subject)}
    if actor(request).can_edit:
        return render(request, "budgets/editor.html", context | editor_context(revision))
    return render(
        request, "budgets/detail.html", context | {"sheet": sheet(revision.document, examine(revision.document))}
    )


@require_POST
def new(request: HttpRequest) -> HttpResponse:
    return redirect(budgets.create_budget(actor(request), budgets.blank_document()))


@require_POST
def copy(request: HttpRequest, budget_id: int) -> HttpResponse:
    original = get_object_or_404(budgets.all_budgets(), pk=budget_id)
    return redirect(budgets.copy_budget(actor(request), original.current.document))


@require_POST
def delete(request: HttpRequest, budget_id: int) -> HttpResponse:
    budgets.delete_budget(actor(request), budget_id, [request.POST.get("tag", "")])
    messages.success(request, "The draft was deleted.")
    return redirect("budget-list")


@require_safe
def examples(request: HttpRequest) -> HttpResponse:
    return render(request, "budgets/examples.html", {"examples": load_examples().values()})


@require_POST
def from_example(request: HttpRequest, name: str) -> HttpResponse:
    example = load_examples().get(name)
    if example is None:
        raise Http404
    return redirect(budgets.create_budget(actor(request), example.document))
