"""Where a form leads when it is sent after a logout. What was typed stays in the browser: see static/js/unsent.js."""

from collections.abc import Callable
from urllib.parse import urlsplit

from django.contrib.auth import middleware
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    def handle_no_permission(
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]
    ) -> HttpResponseRedirect:
        if request.method != "POST":
            return super().handle_no_permission(request, view_func)
        # Back to the form's page: the address that it posts to may take no GET.
        return HttpResponseRedirect(f"{reverse('login')}?{urlencode({'next': _page_of(request), 'unsent': '1'})}")


def _page_of(request: HttpRequest) -> str:
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, {request.get_host()}):
        return reverse("home")
    return urlsplit(referrer)._replace(scheme="", netloc="").geturl()
