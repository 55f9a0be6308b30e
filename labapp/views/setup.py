"""Making the first user."""

from ipaddress import ip_address

from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import BaseUserCreationForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_http_methods

from ..errors import ForbiddenError
from ..models import User
from ..services import setup
from .login import BACKEND


class SetupForm(BaseUserCreationForm[User]):
    lab_name = forms.CharField(max_length=200)
    field_order = ["lab_name"]

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data)
        self.fields["username"].widget.attrs["autofocus"] = False

    class Meta:
        model = User
        fields = ["name", "username"]


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def set_up(request: HttpRequest) -> HttpResponse:
    if not setup.is_needed():
        return redirect("login")
    if not (_at_this_computer(request) or constant_time_compare(request.GET.get("code", ""), setup.setup_code())):
        raise ForbiddenError("This lab is not set up yet. Open the set-up link that the server printed at its start.")
    form = SetupForm(request.POST or None)
    if form.is_valid():
        administrator = form.save(commit=False)
        setup.set_up(form.cleaned_data["lab_name"], administrator)
        login(request, administrator, BACKEND)
        return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})


def _at_this_computer(request: HttpRequest) -> bool:
    # Behind a proxy every visitor comes from the loopback address.
    proxied = settings.PUBLIC_HOSTS or any(name in request.headers for name in ("Forwarded", "X-Forwarded-For"))
    return not proxied and ip_address(request.META["REMOTE_ADDR"]).is_loopback
