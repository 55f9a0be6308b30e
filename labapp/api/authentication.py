from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed

from ..models import User
from ..services.tokens import user_of


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        if user := user_of(key):
            return user, None
        raise AuthenticationFailed("The token is unknown or revoked. Make a new one with `gaugebook token USER`.")
