"""The workflow's routes, for any kind that has one."""

from dataclasses import asdict
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from ..models import Series, SeriesRevision, State
from ..services import evidence
from ..services.revisions import RevisionWorkflow
from ..services.workflow import Workflow
from ..views.context import actor
from .conditional import IF_MATCH, accepted_tags
from .tagged import TaggedViewSet, validated


class ApprovalSerializer(serializers.Serializer[Any]):
    password = serializers.CharField(default="", allow_blank=True, trim_whitespace=False, help_text="Your own.")
    code = serializers.CharField(default="", allow_blank=True, help_text="Of your second factor, if you have one.")
    acknowledge = serializers.ListField(
        child=serializers.CharField(),
        default=None,
        help_text="The code of each caution; a 409 lists those that are missing. It changes with its words.",
    )


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(default="", allow_blank=True, help_text="Required.")


class CitedFileSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    sha256 = serializers.CharField()


class CitedSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    id = serializers.IntegerField()
    name = serializers.CharField()
    facts = serializers.DictField(child=serializers.CharField())
    files = CitedFileSerializer(many=True)


class WorkflowViewSet(TaggedViewSet[Any]):
    workflow: ClassVar[Workflow[Any]]

    @extend_schema(request=None, parameters=[IF_MATCH])
    @action(["POST"], detail=True)
    def submit(self, request: Request, pk: str) -> Response:
        """Freeze the draft for approval. 409 if it has errors."""
        self.workflow.submit(actor(request), int(pk), accepted_tags(request))
        return self.reply(pk)

    @extend_schema(request=ApprovalSerializer, parameters=[IF_MATCH])
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Sign what was submitted."""
        sent = validated(ApprovalSerializer, request)
        self.workflow.approve(
            actor(request), int(pk), sent["password"], accepted_tags(request), sent["acknowledge"], sent["code"]
        )
        return self.reply(pk)

    @extend_schema(request=ReasonSerializer, parameters=[IF_MATCH])
    @action(["POST"], detail=True)
    def reject(self, request: Request, pk: str) -> Response:
        """Send it back as a draft."""
        reason = validated(ReasonSerializer, request)["reason"]
        self.workflow.reject(actor(request), int(pk), reason, accepted_tags(request))
        return self.reply(pk)

    @extend_schema(request=None, parameters=[IF_MATCH])
    @action(["POST"], detail=True)
    def recall(self, request: Request, pk: str) -> Response:
        """Take your own submission back."""
        self.workflow.recall(actor(request), int(pk), accepted_tags(request))
        return self.reply(pk)

    @extend_schema(request=ReasonSerializer, parameters=[IF_MATCH])
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take the approved one out of use."""
        reason = validated(ReasonSerializer, request)["reason"]
        self.workflow.withdraw(actor(request), int(pk), reason, accepted_tags(request))
        return self.reply(pk)

    @extend_schema(responses=CitedSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def evidence(self, _request: Request, pk: str) -> Response:
        """The records that the latest submission cites, as they stood. Beside a draft, those of the approved one."""
        item = self.workflow.current(int(pk))
        item = (item.is_draft and self.workflow.in_force(int(pk))) or item
        return Response([] if item.is_draft else [asdict(own) for own in evidence.of(item.frozen)])

    @extend_schema(parameters=[IF_MATCH])
    def destroy(self, request: Request, pk: str) -> Response:
        """Delete the draft. Earlier revisions stay."""
        self.workflow.discard(actor(request), int(pk), accepted_tags(request))
        return Response(status=204)


class SeriesSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    title = serializers.CharField(read_only=True)
    revision = serializers.IntegerField(read_only=True)
    state = serializers.ChoiceField(State.choices, read_only=True)
    hash = serializers.CharField(read_only=True, allow_null=True, help_text="Of what was frozen; null for a draft.")
    updated_at = serializers.DateTimeField(read_only=True)

    def to_representation(self, series: Series) -> dict[str, Any]:
        revision: SeriesRevision = series.latest
        return {
            "id": series.pk,
            "title": revision.title,
            "revision": revision.number,
            "state": revision.state,
            "hash": revision.hash,
            "updated_at": revision.updated_at,
        }


class SeriesViewSet(WorkflowViewSet):
    workflow: ClassVar[RevisionWorkflow[Any]]

    def tag(self, item: Series) -> str:
        return str(item.latest.tag)

    @extend_schema(request=None, parameters=[IF_MATCH])
    @action(["POST"], detail=True)
    def revise(self, request: Request, pk: str) -> Response:
        """Start the next revision, as a draft. The approved one stays in force."""
        self.workflow.revise(actor(request), int(pk), accepted_tags(request))
        return self.reply(pk)
