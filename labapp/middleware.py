from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from .errors import RefusalError
from .models import Lab

GetResponse = Callable[[HttpRequest], HttpResponse]


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


class RefusalMiddleware(MiddlewareMixin):
    """Shows a service's refusal as a page, where the view has no better place for it."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, RefusalError):
            return render(request, "refusal.html", {"reason": str(exception)}, status=exception.status)
        return None


def limit_body(get_response: GetResponse) -> GetResponse:
    """Refuses an oversized request before any of it is read."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not length.isdecimal() or int(length[:20]) <= settings.MAX_REQUEST_BYTES:
            return get_response(request)
        reason = "The request is larger than 10 MB. Send a smaller file."
        if is_api(request):
            return JsonResponse({"code": "too_large", "detail": reason, "errors": []}, status=413)
        return render(request, "refusal.html", {"reason": reason}, status=413)

    return middleware


def lab_time(get_response: GetResponse) -> GetResponse:
    """Pages show the lab's time. The API stays in UTC."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if is_api(request) or request.path == "/healthz":
            return get_response(request)
        with timezone.override(Lab.current().zone):
            return get_response(request)

    return middleware
