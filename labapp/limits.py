"""Limits on how large requests may be, and how many. They are far above real use."""

import hashlib
import time

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse

from .errors import RefusalError, TooLargeError, TooOftenError
from .middleware import GetResponse, refusal_response


def limit_body(get_response: GetResponse) -> GetResponse:
    """Refuses an oversized request before any of it is read."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and int(length[:20]) > settings.MAX_REQUEST_BYTES:
            return refusal_response(request, TooLargeError("The request is larger than 10 MB. Send a smaller file."))
        if not length and "chunked" in request.headers.get("Transfer-Encoding", ""):  # Django would see no body
            return refusal_response(request, RefusalError("Send the request with a Content-Length, not in chunks."))
        return get_response(request)

    return middleware


def limit_rate(get_response: GetResponse) -> GetResponse:
    """Counts by the minute, in this process. The lockout of each username is django-axes's."""

    def middleware(request: HttpRequest) -> HttpResponse:
        is_login = request.method == "POST" and request.path == "/login/"
        failures = f"logins {_address(request)}"
        if _count(_client(request)) > settings.REQUESTS_A_MINUTE or (
            is_login and _count(failures, 0) >= settings.FAILED_LOGINS_A_MINUTE
        ):
            response = refusal_response(request, TooOftenError("There have been too many requests. Wait a minute."))
            response["Retry-After"] = 60 - int(time.time() % 60)
            return response
        response = get_response(request)
        if is_login and response.status_code != 302:
            _count(failures)
        return response

    return middleware


def _address(request: HttpRequest) -> str:
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip() if settings.HTTPS else ""
    return forwarded or str(request.META.get("REMOTE_ADDR"))


def _client(request: HttpRequest) -> str:
    if token := request.headers.get("Authorization"):
        return token
    return (
        f"user {key}" if request.path != "/healthz" and (key := request.session.get(SESSION_KEY)) else _address(request)
    )


def _count(who: str, more: int = 1) -> int:
    key = f"{time.time() // 60}:{hashlib.sha256(who.encode(errors='replace')).hexdigest()}"
    cache.add(key, 0, 120)
    return cache.incr(key, more)
