"""Making and revoking API tokens, and the administrator's list of them all."""

from django.contrib import messages
from django.db.models import Value
from django.db.models.functions import Concat, Lower
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.timezone import localtime
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from ..models import ApiToken, Role
from ..services import tokens
from ..services.access import require_role
from .account import TokenForm, account_page
from .context import actor
from .forms import attempt
from .lists import Column, list_page

COLUMNS = [
    Column("Username", lambda token: token.user.username),
    Column("For", lambda token: token.label),
    Column("Access", lambda token: token.access),
    Column("Made", lambda token: f"{localtime(token.created_at):%Y-%m-%d}"),
    Column("Made on", lambda token: "the command line" if token.from_command_line else "the account page"),
    Column("Expires", lambda token: f"{localtime(token.expires_at):%Y-%m-%d}" if token.expires_at else "never"),
]


@require_safe
def token_list(request: HttpRequest) -> HttpResponseBase:
    require_role(actor(request), Role.ADMIN, "see everyone's tokens")
    rows = ApiToken.objects.select_related("user").annotate(
        search_text=Lower(Concat("user__username", Value(" "), "label"))
    )
    return list_page(request, "API tokens", rows.order_by("user__username", "pk"), COLUMNS, "accounts/tokens.html")


@never_cache
@require_POST
def new_token(request: HttpRequest) -> HttpResponse:
    form = TokenForm(request.POST)
    if token := attempt(form, lambda: tokens.create_token(actor(request), **form.cleaned_data)):
        return account_page(request, token=token)
    return account_page(request, token_form=form)


@require_POST
def revoke_token(request: HttpRequest, key: int) -> HttpResponse:
    owner = tokens.revoke_token(actor(request), key)
    messages.success(request, "The token was revoked.")
    return redirect("token-list" if "from_list" in request.POST or owner != actor(request) else "account")
