"""The page that imports a master's DCC. The browser sends the file again with each answer."""

import hashlib

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRedirect

from labapp.errors import RefusalError
from labapp.models import Role
from labapp.services.access import require_role
from labapp.views.context import actor

from ..dcc import ANSWERS
from ..engine import show_k
from ..models import Master
from ..services import dcc_imports
from .importing import sent_file

_OF_THE_FILE = ("result", "due_on", "same_day")  # these answers hold for each of its results


@require_http_methods(["GET", "HEAD", "POST"])
def import_dcc(request: HttpRequest, key: int) -> HttpResponse:
    user = actor(request)
    require_role(user, Role.METROLOGIST, "import a certificate")
    master = get_object_or_404(Master, pk=key)
    if request.method != "POST":
        return render(request, "imports/dcc.html", {"master": master})
    try:
        upload, digest, was_previewed = sent_file(request, _answers)
        plan = dcc_imports.plan(user, master, upload)
        is_as_shown = was_previewed and request.POST.get("shown") == _fingerprint(plan)
        if "confirm" in request.POST and is_as_shown and not (plan.unanswered or plan.refusal):
            dcc_imports.import_dcc(user, master, upload)
            return HttpResponseClientRedirect(master.get_absolute_url())
    except RefusalError as error:
        return render(request, "imports/_dcc.html", {"refusal": str(error)})
    context = {
        "digest": digest,
        "shown": _fingerprint(plan),
        "has_changed": "confirm" in request.POST and not is_as_shown,
        "plan": plan,
        "refusal": plan.refusal,
        "result": upload.answers.get("result", ""),
        "questions": [(own, upload.answers.get(own.name, ""), own in plan.unanswered) for own in plan.questions],
        "facts": _facts(plan),
        "carried": _carried(plan),
    }
    return render(request, "imports/_dcc.html", context)


def _answers(request: HttpRequest) -> dict[str, str]:
    is_same_result = request.POST.get("result", "") == request.POST.get("was-result", "")
    return {name: request.POST.get(name, "").strip() for name in (ANSWERS if is_same_result else _OF_THE_FILE)}


def _fingerprint(plan: dcc_imports.Plan) -> str:
    """So that nothing is stored but what the preview showed."""
    return hashlib.sha256(repr((plan.values, plan.retiring)).encode()).hexdigest()


def _facts(plan: dcc_imports.Plan) -> list[tuple[str, object, str]]:
    if (values := plan.intake.values) is None:
        return []
    items = (", ".join(filter(None, [own.name, *own.identifications])) for own in plan.intake.items[:10])
    facts = {
        "Certificate number": values.certificate_number,
        "Calibrated by": values.calibrated_by,
        "Item": "\n".join(items),
        "Calibrated on": str(values.calibrated_on),
        "Due on": str(values.due_on or ""),
        "Calibrated value": values.value,
        "Coverage factor k": show_k(values.k),
        "Degrees of freedom": f"{values.dof:g}" if values.dof else "",
        "Out of tolerance as found": "yes" if values.found_out_of_tolerance else "no",
    }
    return [(label, text, "") for label, text in facts.items() if text]


def _carried(plan: dcc_imports.Plan) -> list[tuple[str, object, str]]:
    if (own := plan.before) is None:
        return []
    facts = {"Grade": own.grade, "Tolerance": own.tolerance, "Drift": own.drift, "Specs": own.get_specs_display()}
    return [(label, text, "") for label, text in facts.items() if text]
