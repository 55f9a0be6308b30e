"""The budget report."""

from django.utils import timezone

from budgets.display.sheet import sheet
from budgets.engine import examine
from budgets.models import Revision
from labapp.errors import WrongStateError
from labapp.jobs import queue
from labapp.jobs.running import Output
from labapp.models import Job, Lab, User

from .pdf import filename, render_pdf


def request_report(user: User, revision: Revision, paper: str | None = None) -> Job:
    """Queue a PDF of the revision as it is now: later edits do not reach it."""
    if problems := examine(revision.document).problems:
        raise WrongStateError(
            f"The budget has errors, so it has no result to report. Correct them first. {problems[0]}",
            [problem.as_dict() for problem in problems],
        )
    lab = Lab.current()
    payload = {
        "document": revision.document,
        "title": revision.title,
        "reference": f"Budget {revision.budget_id}, revision {revision.number}",
        "state": revision.state,
        "saved": f"{timezone.localtime(revision.updated_at):%Y-%m-%d %H:%M %Z} by {revision.updated_by}",
        "lab": {"name": lab.name, "is_demo": lab.is_demo},
        "paper": paper or lab.paper,
    }
    return queue.enqueue(user, "budget-report", revision.job_subject, payload)


def render(job: Job) -> Output:
    document = job.payload["document"]
    pdf = render_pdf("reports/budget.html", job.payload | {"sheet": sheet(document, examine(document))})
    return Output(filename(job.payload["title"], "budget"), pdf)
