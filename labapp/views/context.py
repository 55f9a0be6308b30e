from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from ..models import Lab, User


def lab(_request: HttpRequest) -> dict[str, object]:
    return {"lab": SimpleLazyObject(Lab.current)}


def actor(request: HttpRequest) -> User:
    """The logged-in user. Middleware, or the API's permission class, has turned strangers away."""
    assert isinstance(request.user, User)
    return request.user
