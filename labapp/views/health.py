from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.db.models import Min
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from ..jobs.queue import waiting


@login_not_required
@require_safe
def health(_request: HttpRequest) -> JsonResponse:
    try:
        oldest = waiting().aggregate(oldest=Min("created_at"))["oldest"]
    except DatabaseError:
        return JsonResponse({"status": "failing", "database": "unreachable", "oldest_job_seconds": None}, status=503)
    age = round((timezone.now() - oldest).total_seconds(), 1) if oldest else None
    return JsonResponse({"status": "ok", "database": "ok", "oldest_job_seconds": age})
