"""API tokens. Only a hash is stored; the tokens are random enough to need no salt."""

import hashlib
import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.shortcuts import get_object_or_404
from django.utils import timezone

from ..errors import RefusalError
from ..models import ApiToken, Lab, Role, User
from . import audit
from .access import require_own_account, require_role
from .audit import Change

MOST_DAYS = 3650


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


@audit.writing()
def create_token(
    user: User, label: str, *, read_only: bool = False, days: int | None = None, from_command_line: bool = False
) -> str:
    require_own_account(user, "make a token")
    if days is not None and not 1 <= days <= MOST_DAYS:
        raise RefusalError(f"A token lasts from 1 to {MOST_DAYS} days. Give no days for one that never expires.")
    token = secrets.token_hex(24)
    made = ApiToken.objects.create(
        user=user,
        label="".join(filter(str.isprintable, label)).strip()[:100] or "Unnamed",
        digest=_digest(token),
        read_only=read_only,
        expires_at=timezone.now() + timedelta(days) if days else None,
        from_command_line=from_command_line,
    )
    changes = [
        Change("Token", "", made.label),
        Change("Access", "", made.access),
        Change("Expires", "", Lab.current().stamp(made.expires_at) if made.expires_at else "never"),
    ]
    changes += [Change("Made", "", "on the command line")] if from_command_line else []
    audit.record(None if from_command_line else user, "made a token", user, changes)
    return token


@audit.writing()
def revoke_token(by: User, key: int) -> User:
    """One's own, or anyone's for an administrator. Gives its owner."""
    require_role(by, Role.VIEWER, "revoke a token")
    token = get_object_or_404(ApiToken if by.is_admin else by.tokens, pk=key)
    if token.user != by:
        require_role(by, Role.ADMIN, "revoke another user's token")
    revoke(by, [token])
    return token.user


def revoke(by: User | None, tokens: Iterable[ApiToken], reason: str = "") -> None:
    """Inside the caller's `writing()`. The rows go, so nothing can bring the tokens back into use."""
    why = [Change("Reason", "", reason)] if reason else []
    for token in tokens:
        token.delete()
        audit.record(by, "revoked a token", token.user, [Change("Token", token.label, ""), *why])


def user_of(token: str) -> User | None:
    """With `by_token` set. Every REST pull comes through here, so it is one query."""
    try:
        found = ApiToken.objects.select_related("user").get(digest=_digest(token))
    except ApiToken.DoesNotExist:
        return None
    if found.has_expired or not found.user.is_active:
        return None
    found.user.by_token = found
    return found.user
