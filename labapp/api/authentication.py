from django.conf import settings
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from ..errors import ForbiddenError
from ..models import ApiToken, User
from ..services.tokens import user_of


def _only_asks(request: Request) -> bool:
    route = request.resolver_match.url_name if request.resolver_match else None
    return request.method in SAFE_METHODS or (request.method == "POST" and route in settings.POSTS_THAT_ONLY_ASK)


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        found: tuple[User, ApiToken] | None = super().authenticate(request)
        # Here, and not in a permission class, which a view could replace with its own.
        if found and found[1].read_only and not _only_asks(request):
            raise ForbiddenError(
                "This token is read-only, so it cannot store, queue or change anything. "
                "Make one with full access on your account page."
            )
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken | None]:
        if user := user_of(key):
            return user, user.by_token
        raise AuthenticationFailed(
            "The token is unknown, expired or revoked. "
            "Make a new one on your account page, or with `gaugebook token USER`."
        )
