"""Jobs that stopped with part of their work stored, for those who have left the page that said so."""

from django.urls import reverse

from ..models import Job, JobState, Lab, User
from ..todo import Task, TodoList, todo_list
from .queue import failure


def lists(user: User, lab: Lab) -> list[TodoList]:
    def task(job: Job) -> Task:
        title = f"The {job.subject_id} import of {job.created_by}, {lab.stamp(job.created_at)}"
        return Task(title, "", failure(job), action="Try again", action_url=reverse("job-retry", args=[job.pk]))

    stopped = Job.objects.filter(state=JobState.FAILED, kind="import", outcome__isnull=False)
    rows = stopped.select_related("created_by").order_by("created_at")
    return [todo_list("Imports that stopped part way", rows, task, "", 1)] if user.can_edit else []
