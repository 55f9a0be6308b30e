"""The ways to start a budget."""

from django import forms
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from labapp.models import Role
from labapp.services.access import require_role
from labapp.views.context import actor
from labapp.views.forms import Picker, attempt

from ..examples import load_examples
from ..links.offers import MODELS
from ..links.resolving import resolve
from ..links.starters import STARTERS, Starter
from ..models import Budget, Revision, validators
from ..services import budgets


class RecordsForm(forms.Form):
    master = Picker(MODELS["master"].objects.all())
    instrument = Picker(MODELS["instrument"].objects.all())
    environment = Picker(MODELS["environment"].objects.all(), label="Environment spec")
    material = Picker(
        MODELS["material"].objects.all(), label="The part's material", required=False, empty_label="The master's"
    )


@require_POST
def new(request: HttpRequest) -> HttpResponse:
    return redirect(budgets.create_budget(actor(request), budgets.blank_document()))


@require_POST
def copy(request: HttpRequest, key: int, number: int) -> HttpResponse:
    original = get_object_or_404(Revision, series_id=key, number=number)
    return redirect(budgets.copy_budget(actor(request), original.document, original.links))


@require_safe
def choose(request: HttpRequest) -> HttpResponse:
    return render(request, "budgets/start.html", {"starters": STARTERS, "examples": load_examples().values()})


@require_POST
def from_example(request: HttpRequest, name: str) -> HttpResponse:
    example = load_examples().get(name)
    if example is None:
        raise Http404
    return redirect(budgets.create_budget(actor(request), example.document))


@require_http_methods(["GET", "HEAD", "POST"])
def from_starter(request: HttpRequest, name: str) -> HttpResponse:
    require_role(actor(request), Role.METROLOGIST, "create a budget")
    if name not in STARTERS:
        raise Http404
    starter = STARTERS[name]
    form = _starter_form(request, starter)

    def create() -> Budget:
        answers = form.cleaned_data
        master_material = answers["master"].material
        unlike = bool(answers["material"] and master_material and answers["material"] != master_material)
        assembly = starter.build({kind: answers[kind].pk for kind in MODELS if answers[kind]}, answers, unlike)
        examination = resolve(assembly.document, assembly.links).examination
        if examination.problems:
            raise budgets.refusal(examination.problems[:3])
        sizes = {name: value for name, (value, _) in examination.quantities.items()}
        if "M" in sizes and not 0.7 * sizes["L"] < sizes["M"] < 1.5 * sizes["L"]:
            raise ValidationError({"M": "This is far from the nominal diameter. Check both."})
        return budgets.create_budget(actor(request), assembly.document | budgets.lab_rounding(), assembly.links)

    if budget := attempt(form, create):
        return redirect(budget)
    lead = "The figures below come from a published example. Replace them with your own."
    context = {
        "heading": f"New budget: {starter.title.lower()}",
        "lead": lead,
        "form": form,
        "button": "Make the budget",
    }
    return render(request, "parts/form_page.html", context)


def _starter_form(request: HttpRequest, starter: Starter) -> forms.Form:
    form = RecordsForm(request.POST or None)
    form.fields["instrument"].help_text = starter.instrument
    for name, asked in starter.questions().items():
        form.fields[name] = forms.CharField(
            label=asked.label,
            initial=asked.suggested,
            help_text=asked.guidance,
            max_length=200,
            validators=[validators.size] if name == "L" else [],
        )
    return form
