from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from .errors import RefusalError


class RefusalMiddleware(MiddlewareMixin):
    """Shows a service's refusal as a page, where the view has no better place for it."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, RefusalError):
            return render(request, "refusal.html", {"reason": str(exception)}, status=exception.status)
        return None
