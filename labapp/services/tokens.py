"""API tokens. Only a hash is stored; the tokens are random enough to need no salt."""

import hashlib
import secrets

from ..models import ApiToken, User


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def create_token(user: User, label: str) -> str:
    token = secrets.token_hex(24)
    ApiToken.objects.create(user=user, label=label, digest=_digest(token))
    return token


def user_of(token: str) -> User | None:
    return User.objects.filter(tokens__digest=_digest(token), is_active=True).first()
