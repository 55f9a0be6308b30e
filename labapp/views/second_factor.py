"""A user's own second factor."""

import re

import segno
from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from ..models import SecondFactor
from ..services import second_factor
from ..services.identity import confirm_identity
from .context import actor
from .credentials import code_field, password_field
from .forms import attempt

_OFFERED = "second_factor_key"  # in the session, until a code shows that the app has it


class ConfirmationForm(forms.Form):
    password = password_field("Your password", "current-password")


class EnrolmentForm(ConfirmationForm):
    code = code_field("The six digits that the app now shows.")


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def second_factor_page(request: HttpRequest) -> HttpResponse:
    return _manage(request) if actor(request).second_factor_since else _enrol(request)


def _enrol(request: HttpRequest) -> HttpResponse:
    user, form = actor(request), EnrolmentForm(request.POST or None)
    offered = SecondFactor(user_id=user.pk, key=request.session.setdefault(_OFFERED, second_factor.new_key()))

    def enrol() -> list[str]:
        confirm_identity(user, form.cleaned_data["password"])
        return second_factor.enrol(user, offered.key, form.cleaned_data["code"])

    if codes := attempt(form, enrol):
        del request.session[_OFFERED]
        update_session_auth_hash(request, user)
        return render(request, "accounts/recovery_codes.html", {"codes": codes})
    context = {
        "form": form,
        "is_owed": second_factor.is_owed_by(user),
        "picture": segno.make_qr(second_factor.app_link(offered)).svg_data_uri(scale=4, light="white"),
        "typed_key": " ".join(re.findall("....", offered.typed_key)),
    }
    return render(request, "accounts/enrol.html", context)


def _manage(request: HttpRequest) -> HttpResponse:
    user, form = actor(request), ConfirmationForm(request.POST or None)

    def act() -> HttpResponse:
        confirm_identity(user, form.cleaned_data["password"])
        if "renew" in request.POST:
            return render(request, "accounts/recovery_codes.html", {"codes": second_factor.renew_recovery_codes(user)})
        second_factor.remove(user, user)
        update_session_auth_hash(request, user)
        messages.success(request, "Your second factor was removed.")
        return redirect("second-factor")

    # Reloading the page of recovery codes posts the enrolment again, with neither button.
    if not {"renew", "remove"} & request.POST.keys():
        form = ConfirmationForm()
    return attempt(form, act) or render(
        request, "accounts/second_factor.html", {"form": form, "left": second_factor.recovery_codes_left(user)}
    )
