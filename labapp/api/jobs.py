from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from ..jobs import queue
from ..models import Job
from ..views.context import actor
from ..views.jobs import download
from .negotiation import AnyAccept


class JobSerializer(serializers.ModelSerializer[Job]):
    error = serializers.SerializerMethodField()
    file = serializers.SerializerMethodField()
    stored = serializers.SerializerMethodField(help_text="What an import has stored so far.")

    class Meta:
        model = Job
        fields = ["id", "kind", "state", "progress", "error", "file", "stored"]

    def get_error(self, job: Job) -> str | None:
        return queue.failure(job) or None

    def get_stored(self, job: Job) -> str | None:
        return queue.stored(job) or None

    def get_file(self, job: Job) -> str | None:
        return reverse("api-job-file", [job.pk], request=self.context["request"]) if job.filename else None


def accepted(request: Request, job: Job) -> Response:
    location = reverse("api-job-detail", [job.pk], request=request)
    return Response(JobSerializer(job, context={"request": request}).data, status=202, headers={"Location": location})


class JobViewSet(mixins.RetrieveModelMixin, viewsets.GenericViewSet[Job]):
    """Slow work, such as a PDF. Ask until `state` is `done` or `failed`."""

    queryset = Job.objects.all()
    serializer_class = JobSerializer

    @extend_schema(
        responses={(200, "application/pdf"): OpenApiTypes.BINARY, (200, "application/json"): OpenApiTypes.OBJECT}
    )
    @action(detail=True, content_negotiation_class=AnyAccept)
    def file(self, _request: Request, pk: str) -> FileResponse:
        """What the job made. 409 until it is done."""
        return download(self.get_object())

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(["POST"], detail=True)
    def retry(self, request: Request, pk: str) -> Response:
        """Try a failed job again, in your own name. It takes the role that starting it took."""
        return accepted(request, queue.retry(actor(request), self.get_object().pk))
