"""API tokens. Only a hash is stored; the tokens are random enough to need no salt."""

import hashlib
import secrets

from django.shortcuts import get_object_or_404

from ..models import ApiToken, User
from . import audit
from .audit import Change


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


@audit.writing()
def create_token(user: User, label: str) -> str:
    token = secrets.token_hex(24)
    label = "".join(filter(str.isprintable, label)).strip()[:100] or "Unnamed"
    ApiToken.objects.create(user=user, label=label, digest=_digest(token))
    audit.record(user, "made a token", user, [Change("Token", "", label)])
    return token


@audit.writing()
def revoke_token(user: User, key: int) -> None:
    token = get_object_or_404(user.tokens, pk=key)
    token.delete()
    audit.record(user, "revoked a token", user, [Change("Token", token.label, "")])


def user_of(token: str) -> User | None:
    return User.objects.filter(tokens__digest=_digest(token), is_active=True).first()
