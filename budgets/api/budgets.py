from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from labapp.api.conditional import IF_MATCH, accepted_tags
from labapp.api.errors import ProblemSerializer
from labapp.api.filters import SearchFilter
from labapp.models import State
from labapp.views.context import actor

from ..engine import examine
from ..models import Budget
from ..services import budgets
from .results import BUDGET_EXAMPLE, DocumentField, ResultSerializer


class DraftSerializer(serializers.Serializer[Any]):
    document = DocumentField()


class BudgetSerializer(DraftSerializer):
    id = serializers.IntegerField(read_only=True)
    title = serializers.CharField(read_only=True)
    revision = serializers.IntegerField(read_only=True)
    state = serializers.ChoiceField(State.choices, read_only=True)
    updated_at = serializers.DateTimeField(read_only=True)
    result = ResultSerializer(read_only=True, allow_null=True, help_text="null while the draft has errors")
    errors = ProblemSerializer(many=True, read_only=True)  # type: ignore[assignment]

    def to_representation(self, budget: Budget) -> dict[str, Any]:
        revision = budget.current
        examination = examine(revision.document)
        return {
            "id": budget.pk,
            "title": revision.title,
            "revision": revision.number,
            "state": revision.state,
            "updated_at": revision.updated_at,
            "document": revision.document,
            "result": examination.result.as_dict() if examination.result else None,
            "errors": [problem.as_dict() for problem in examination.problems],
        }


class BudgetFilter(filters.FilterSet):  # type: ignore[misc]
    search = SearchFilter("latest__search_text")
    state = filters.ChoiceFilter("latest__state", choices=State.choices)


class BudgetViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Budget]):
    """Budgets, each as its latest revision."""

    queryset = budgets.all_budgets()
    serializer_class = BudgetSerializer
    filterset_class = BudgetFilter

    def retrieve(self, _request: Request, pk: str) -> Response:
        return self.reply(self.get_object())

    @extend_schema(examples=[BUDGET_EXAMPLE])
    def create(self, request: Request) -> Response:
        """Store a new draft. One with errors is kept too: its `result` is null and `errors` lists them."""
        budget = budgets.create_budget(actor(request), self.sent()["document"])
        response = self.reply(budget, status=201)
        response["Location"] = reverse("api-budget-detail", [budget.pk], request=request)
        return response

    @extend_schema(parameters=[IF_MATCH], examples=[BUDGET_EXAMPLE])
    def update(self, request: Request, pk: str) -> Response:
        """Replace the draft's document."""
        budget_id = self.get_object().pk
        return self.reply(
            budgets.save_draft(actor(request), budget_id, self.sent()["document"], accepted_tags(request))
        )

    @extend_schema(parameters=[IF_MATCH])
    def destroy(self, request: Request, pk: str) -> Response:
        budgets.delete_budget(actor(request), self.get_object().pk, accepted_tags(request))
        return Response(status=204)

    def sent(self) -> Any:
        serializer = DraftSerializer(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def reply(self, budget: Budget, status: int = 200) -> Response:
        return Response(BudgetSerializer(budget).data, status=status, headers={"ETag": f'"{budget.current.tag}"'})
