"""The ways to start a budget."""

from django import forms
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
from ..models import Budget, Revision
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
    return redirect(budgets.copy_budget(actor(request), original.document, original.links, original.series.starter))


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
        chosen = {kind: answers[kind].pk for kind in (*MODELS, "comparator") if answers.get(kind)}
        assembly = starter.build(chosen, answers)
        examination = resolve(assembly.document, assembly.links).examination
        if examination.problems:
            raise budgets.refusal(examination.problems[:3])
        if starter.check:
            starter.check({quantity: value for quantity, (value, _) in examination.quantities.items()})
        return budgets.create_budget(actor(request), assembly.document | budgets.lab_rounding(), assembly.links, name)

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
    form.fields["material"].label = f"The {starter.part}'s material"
    if starter.has_comparator:
        form.fields["comparator"] = Picker(
            MODELS["master"].objects.all(),
            label="The comparator as a master",
            required=False,
            empty_label="None",
            help_text="Its tolerance, or else its certificate's U, is then the scale error.",
        )
    for name, asked in starter.questions().items():
        form.fields[name] = forms.CharField(
            label=asked.label,
            initial=asked.suggested,
            help_text=asked.guidance,
            max_length=200,
            required=not asked.optional,
            validators=[asked.validator] if asked.validator else [],
        )
    return form
