"""Imports of many rows: planned for a preview, then planned again and stored by a job, all or nothing."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string

from labapp.errors import RefusalError
from labapp.jobs import queue
from labapp.jobs.running import JobError, Output, progress_of
from labapp.models import AuditHead, Job, Role, User
from labapp.services.access import require_role

from ..engine.errors import InputError
from ..spreadsheets.files import read_sheets
from ..spreadsheets.finding import find_table
from ..spreadsheets.headings import Vocabulary
from ..spreadsheets.table import Table
from ..spreadsheets.upload import Upload

SHOWN = 50
Progress = Callable[[float], None]


@dataclass
class Plan:
    """What an import would do. With any `faults` it does nothing."""

    counts: dict[str, int] = field(default_factory=dict)  # such as "new instruments"
    faults: list[tuple[int, str]] = field(default_factory=list)  # a row's number, and why it is bad
    cautions: list[tuple[int, str]] = field(default_factory=list)
    headings: Sequence[str] = ()
    lines: list[Sequence[str]] = field(default_factory=list)  # the first rows, as they were understood
    store: Callable[[User], None] = lambda _: None

    def count(self, what: str) -> None:
        self.counts[what] = self.counts.get(what, 0) + 1

    def show(self, *cells: object) -> None:
        if len(self.lines) < SHOWN:
            self.lines.append([str(cell) for cell in cells])

    def as_dict(self) -> dict[str, Any]:
        rows = {
            name: [{"row": row, "message": words} for row, words in getattr(self, name)]
            for name in ("faults", "cautions")
        }
        return {"counts": self.counts, **rows}


@dataclass(frozen=True)
class Importer:
    kind: str  # its key in `settings.IMPORTERS`, and the stem of its pages' names
    vocabulary: Vocabulary
    planner: Callable[[Table, Upload, Progress], Plan]
    template: Sequence[Sequence[str]]

    def plan(self, user: User, upload: Upload, progress: Progress = lambda _: None) -> Plan:
        require_role(user, Role.METROLOGIST, f"import {self.vocabulary.noun}")
        try:
            table = find_table(upload, read_sheets(upload), self.vocabulary)
            table.require_sound(upload)
            if not table.rows:
                raise InputError("The table has headings, but no rows under them.")
            return self.planner(table, upload, progress)
        except InputError as error:
            raise RefusalError(str(error)) from None

    def start(self, user: User, upload: Upload) -> Job:
        require_role(user, Role.METROLOGIST, f"import {self.vocabulary.noun}")
        payload = {"content": base64.b64encode(upload.content).decode(), "answers": dict(upload.answers)}
        return queue.enqueue(user, "import", f"import:{self.kind}", payload)


def require_no_faults(plan: Plan) -> Plan:
    if plan.faults:
        lines = [f"Row {row}: {words}" for row, words in plan.faults[:20]]
        errors: list[dict[str, object]] = [
            {"path": [row], "where": f"Row {row}", "message": words} for row, words in plan.faults
        ]
        raise RefusalError("\n".join(["Nothing was imported. Correct these rows, and try again.", *lines]), errors)
    return plan


def run(job: Job) -> Output:
    importer: Importer = import_string(settings.IMPORTERS[job.subject_id])
    user = job.created_by
    assert user is not None
    content, report = base64.b64decode(job.payload["content"]), progress_of(job)

    def planned(progress: Progress) -> Plan:
        try:
            upload = Upload(content, answers=job.payload["answers"])
            return require_no_faults(importer.plan(user, upload, progress))
        except RefusalError as error:
            raise JobError(str(error)) from None

    # Planned without the write lock, so that others can work and the progress can be seen.
    changes_seen, plan = _changes(), planned(lambda share: report(0.7 * share))

    def keep() -> None:
        (plan if _changes() == changes_seen else planned(lambda _: None)).store(user)
        Job.objects.filter(pk=job.pk).update(payload={})

    return Output(outcome=plan.as_dict() | {"list": f"{importer.kind}-list"}, keep=keep)


def _changes() -> int:
    return (AuditHead.objects.first() or AuditHead()).length
