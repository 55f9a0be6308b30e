"""The home page's lists about claims."""

from django.urls import reverse

from labapp.models import Lab, User
from labapp.todo import Task, TodoList, todo_list, workflow_lists

from .models import ClaimFailure, ClaimRevision


def lists(user: User, lab: Lab) -> list[TodoList]:
    claims = ClaimRevision.objects.defer("definition", "printed", "search_text")
    failing = todo_list(
        "Claims that no longer hold",
        ClaimFailure.objects.select_related("revision").order_by("revision__title", "pk"),
        lambda failure: Task(str(failure.revision), failure.revision.get_absolute_url(), figures=failure.message),
        reverse("claim-list") + "?state=failing",
        rank=1,
    )
    return [*workflow_lists(user, lab, claims, "claims", reverse("claim-list")), failing]
