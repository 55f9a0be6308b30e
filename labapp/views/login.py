"""Logging in. Someone with a second factor stays a stranger, to pages and the API alike, until they give its code."""

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from ..models import User
from ..services import identity, second_factor, setup
from .credentials import code_field
from .forms import attempt

BACKEND = "django.contrib.auth.backends.ModelBackend"
SECONDS_FOR_CODE = 600
_AWAITED = "awaiting_code"


class CodeForm(forms.Form):
    code = code_field("From your authenticator app, or one of your recovery codes.", autofocus=True)


class _PasswordStep(LoginView):
    template_name = "accounts/login.html"
    redirect_authenticated_user = True

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        identity.note_failed_login(self.request, form.cleaned_data.get("username", ""))
        return super().form_invalid(form)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user = form.get_user()
        if not user.second_factor_since:
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[_AWAITED] = {
            "user": user.pk,
            "hash": user.get_session_auth_hash(),
            "until": timezone.now().timestamp() + SECONDS_FOR_CODE,
            "next": self.get_success_url(),
        }
        return redirect("login-code")


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def log_in(request: HttpRequest) -> HttpResponseBase:
    return redirect("setup") if setup.is_needed() else _PasswordStep.as_view()(request)


@login_not_required
@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def give_code(request: HttpRequest) -> HttpResponse:
    user, form = _awaited_user(request), CodeForm(request.POST or None)
    if user is None:
        if request.session.pop(_AWAITED, None):
            messages.error(request, "That login has lapsed. Type your password again.")
        return redirect("login")

    def finish() -> HttpResponse:
        before = second_factor.recovery_codes_left(user)
        identity.confirm_login_code(user, form.cleaned_data["code"])
        onward = request.session.pop(_AWAITED)["next"]
        login(request, user, BACKEND)
        if (left := second_factor.recovery_codes_left(user)) < before:
            messages.warning(
                request, f"Recovery codes left: {left}. If your phone is lost, replace it on your account page."
            )
        return redirect(onward)

    return attempt(form, finish) or render(request, "accounts/code.html", {"form": form})


def locked_out(request: HttpRequest, *_: object) -> HttpResponse:
    return render(request, "refusal.html", {"reason": identity.LOCKED_OUT}, status=429)


def _awaited_user(request: HttpRequest) -> User | None:
    """Whose password this browser gave, unless that was long ago or the account has changed since."""
    awaited = request.session.get(_AWAITED)
    if not awaited or awaited["until"] < timezone.now().timestamp():
        return None
    user = User.objects.filter(pk=awaited["user"], is_active=True).first()
    return user if user and user.get_session_auth_hash() == awaited["hash"] else None
