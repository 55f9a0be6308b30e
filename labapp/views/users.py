"""The administrator's list of users, and the form for each."""

from django import forms
from django.contrib.auth import update_session_auth_hash
from django.db.models import Value
from django.db.models.functions import Concat, Lower
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_safe

from ..models import Role, User
from ..services import users
from ..services.access import require_role
from ..services.identity import is_locked_out
from ..services.records import editable_fields
from .context import actor
from .credentials import password_field
from .forms import FieldsForm, attempt, form_field
from .lists import Column, list_page

COLUMNS = [
    Column("Username", lambda user: user.username),
    Column("Full name", lambda user: user.name),
    Column("Role", lambda user: user.get_role_display()),
    Column("Second factor", lambda user: "yes" if user.second_factor_since else ""),
    Column(
        "Account", lambda user: "closed" if not user.is_active else "locked out" if user.locked else "active", "state"
    ),
]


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
        fields["is_active"].help_text = "Closing the account revokes its tokens for good."
    hint = "Leave it blank to keep theirs. A new one also ends a lockout, and revokes their tokens."
    fields["password"] = password_field(
        "Password", required=not key, help_text=hint if key else "At least 10 characters."
    )
    if user.second_factor_since and user != admin:  # one's own is removed on the account page, with the password
        fields["remove_factor"] = forms.BooleanField(
            label="Remove the second factor", required=False, help_text="For a lost phone. Make sure who is asking."
        )
    form = FieldsForm(request, user, fields)

    def save() -> User:
        values = form.values()
        password, remove_factor = values.pop("password"), values.pop("remove_factor", False)
        return users.save_user(admin, key, values, password, form.read_as, remove_factor)

    if saved := attempt(form, save):
        if saved == admin:
            update_session_auth_hash(request, saved)
        return redirect("user-list" if saved != admin or saved.is_admin else "home")
    return render(
        request, "parts/form_page.html", {"heading": f"Edit {user.username}" if key else "New user", "form": form}
    )
