"""Each user's own account page."""

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.password_validation import password_validators_help_text_html
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from ..services import tokens, users
from .context import actor
from .credentials import password_field
from .forms import attempt


class PasswordForm(forms.Form):
    old = password_field("Current password", "current-password")
    password = password_field("New password", help_text=password_validators_help_text_html())
    again = password_field("New password again")

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.cleaned_data.get("password"):
            raise forms.ValidationError("The two new passwords differ. Type them again.")


class TokenForm(forms.Form):
    label = forms.CharField(label="What it is for", required=False, widget=forms.TextInput({"maxlength": 100}))
    days = forms.IntegerField(
        label="Days until it expires",
        required=False,
        min_value=1,
        max_value=tokens.MOST_DAYS,
        help_text="Leave it blank for never.",
    )
    read_only = forms.BooleanField(
        label="Read-only",
        required=False,
        initial=True,
        help_text="It can pull uncertainties, evaluate and decide, but cannot store, queue or change anything.",
    )


def account_page(request: HttpRequest, **context: object) -> HttpResponse:
    blank = {"form": PasswordForm(), "token_form": TokenForm(), "tokens": actor(request).tokens.order_by("pk")}
    return render(request, "accounts/account.html", blank | context)


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def account(request: HttpRequest) -> HttpResponse:
    user, form = actor(request), PasswordForm(request.POST or None)

    def change() -> bool:
        users.change_password(user, form.cleaned_data["old"], form.cleaned_data["password"])
        return True

    if attempt(form, change):
        update_session_auth_hash(request, user)
        messages.success(request, "Your password was changed.")
        return redirect("account")
    return account_page(request, form=form)
