from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from labapp.models import Lab, Role
from labapp.services.access import require_role
from labapp.views.context import actor
from labapp.views.forms import attempt

from ..models import NumberGap
from ..services import numbering


class CountForm(forms.Form):
    tag = forms.CharField(required=False, widget=forms.HiddenInput)
    to = forms.IntegerField(
        label="Next count", help_text="One more than the highest that was ever issued. It cannot be moved back."
    )
    reason = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 3}))


@require_http_methods(["GET", "HEAD", "POST"])
def numbering_page(request: HttpRequest) -> HttpResponse:
    user, lab, sequence = actor(request), Lab.current(), numbering.next_sequence()
    form = CountForm(initial={"tag": sequence})
    if request.method == "POST":
        require_role(user, Role.ADMIN, "move the count of certificates")
        form = CountForm(request.POST)

        def move() -> NumberGap:
            sent = form.cleaned_data
            return numbering.move_forward(user, sent["to"], sent["reason"], [sent["tag"]])

        if attempt(form, move):
            messages.success(request, "The count has been moved forward.")
            return redirect("numbering")
        form.data = {**request.POST.dict(), "tag": str(sequence)}  # the page now shows this count
    context = {"form": form, "sequence": sequence, "number": lab.certificate_number(sequence)}
    gaps = [(gap, lab.stamp(gap.at)) for gap in NumberGap.objects.order_by("-first")]
    return render(request, "numbering.html", context | {"gaps": gaps})
