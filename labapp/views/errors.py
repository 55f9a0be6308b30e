from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse

from ..errors import RefusalError
from ..middleware import refusal_response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        reason = "Gaugebook does not answer to this name. Whoever runs it can add the name to GAUGEBOOK_HOSTS."
    else:
        reason = "The request cannot be read, or holds over 4 MB besides its file. Go back, and send less at once."
    return refusal_response(request, RefusalError(reason))
