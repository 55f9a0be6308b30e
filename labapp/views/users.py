"""The administrator's list of users, and each user's own account."""

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.password_validation import password_validators_help_text_html
from django.db.models import Value
from django.db.models.functions import Concat, Lower
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from ..models import Role, User
from ..services import tokens, users
from ..services.access import is_locked_out, require_role
from ..services.records import editable_fields
from .context import actor
from .forms import FieldsForm, attempt, form_field
from .lists import Column, list_page

COLUMNS = [
    Column("Username", lambda user: user.username),
    Column("Full name", lambda user: user.name),
    Column("Role", lambda user: user.get_role_display()),
    Column(
        "Account", lambda user: "closed" if not user.is_active else "locked out" if user.locked else "active", "state"
    ),
]


def _password(
    label: str, autocomplete: str = "new-password", required: bool = True, help_text: str = ""
) -> forms.Field:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, required=required, widget=widget, help_text=help_text)


class PasswordForm(forms.Form):
    old = _password("Current password", "current-password")
    password = _password("New password", help_text=password_validators_help_text_html())
    again = _password("New password again")

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.cleaned_data.get("password"):
            raise forms.ValidationError("The two new passwords differ. Type them again.")


@require_safe
def user_list(request: HttpRequest) -> HttpResponseBase:
    require_role(actor(request), Role.ADMIN, "manage users")
    rows = User.objects.annotate(search_text=Lower(Concat("username", Value(" "), "name")), locked=is_locked_out())
    return list_page(request, "Users", rows.order_by("username"), COLUMNS, "accounts/users.html")


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def edit_user(request: HttpRequest, key: int | None = None) -> HttpResponse:
    admin = actor(request)
    require_role(admin, Role.ADMIN, "manage users")
    user = get_object_or_404(User, pk=key) if key else User()
    fields = {own.name: form_field(own) for own in editable_fields(User) if own.name not in ("password", "last_login")}
    if key:
        del fields["username"]  # the audit trail knows people by it
    hint = "Leave it blank to keep theirs. A new one also ends a lockout." if key else "At least 10 characters."
    form = FieldsForm(request, user, fields | {"password": _password("Password", required=not key, help_text=hint)})

    def save() -> User:
        values = form.values()
        password = values.pop("password")
        return users.save_user(admin, key, values, password)

    if saved := attempt(form, save):
        if saved == admin:
            update_session_auth_hash(request, saved)
        return redirect("user-list" if saved != admin or saved.is_admin else "home")
    return render(
        request, "parts/form_page.html", {"heading": f"Edit {user.username}" if key else "New user", "form": form}
    )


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
    return render(request, "accounts/account.html", {"form": form})


@never_cache
@require_POST
def new_token(request: HttpRequest) -> HttpResponse:
    token = tokens.create_token(actor(request), request.POST.get("label", ""))
    return render(request, "accounts/account.html", {"form": PasswordForm(), "token": token})


@require_POST
def revoke_token(request: HttpRequest, key: int) -> HttpResponse:
    tokens.revoke_token(actor(request), key)
    return redirect("account")
