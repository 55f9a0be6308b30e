"""The home page's lists. Each app offers its own through `settings.TODO_LISTS`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from .models import Lab, Role, State, User

SHOWN = 12


@dataclass(frozen=True)
class Task:
    title: str
    url: str
    detail: str = ""
    figures: str = ""
    action: str = ""  # a button's words, and the address that it posts to
    action_url: str = ""
    tag: str = ""  # of what it acts on


@dataclass(frozen=True)
class TodoList:
    title: str
    tasks: Sequence[Task]
    count: int
    more_url: str
    rank: int  # lower comes first


def todo_list(title: str, rows: QuerySet[Any], task: Callable[[Any], Task], more_url: str, rank: int) -> TodoList:
    return TodoList(title, [task(row) for row in rows[:SHOWN]], rows.count(), more_url, rank)


def workflow_lists(user: User, lab: Lab, rows: QuerySet[Any], plural: str, list_url: str) -> list[TodoList]:
    """What waits for this user's approval, and their own drafts."""
    lists = []
    if user.has_role(Role.QUALITY):
        submitted = rows.filter(state=State.SUBMITTED).order_by("updated_at")
        if not lab.self_approval:
            own = [key for key, editors in submitted.values_list("pk", "editors") if user.pk in editors]
            submitted = submitted.exclude(pk__in=own)
        lists.append(
            todo_list(
                f"{plural.capitalize()} waiting for my approval",
                submitted.select_related("updated_by"),
                lambda row: Task(str(row), row.get_absolute_url(), f"{row.updated_by}, {lab.stamp(row.updated_at)}"),
                f"{list_url}?state=submitted",
                rank=0,
            )
        )
    if user.can_edit:
        drafts = rows.filter(state=State.DRAFT, updated_by=user).order_by("-updated_at")
        lists.append(
            todo_list(
                f"My draft {plural}",
                drafts,
                lambda row: Task(str(row), row.get_absolute_url(), lab.stamp(row.updated_at)),
                f"{list_url}?state=draft",
                rank=9,
            )
        )
    return lists
