"""The workflow of things that change by numbered revisions: budgets and claims."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, TypeVar

from django.db import connection
from django.shortcuts import get_object_or_404

from ..errors import WrongStateError
from ..models import Role, Series, SeriesRevision, State, Submission, User
from . import audit
from .access import ReadAs, require_role, require_unchanged
from .audit import Change
from .workflow import Workflow

R = TypeVar("R", bound=SeriesRevision)


class RevisionWorkflow(Workflow[R]):
    series_model: ClassVar[type[Series]]
    model: type[R]

    def current(self, key: int) -> R:
        revision: R = get_object_or_404(self.series_model, pk=key).latest
        return revision

    def in_force(self, key: int) -> R | None:
        return (
            self.model._default_manager.filter(series_id=key, state=State.APPROVED).select_related("submission").first()
        )

    def approved_hash(self, key: int) -> tuple[int, str]:
        """The id and hash of the submission in force."""
        submission_id, hash_ = self.approved_row(key)
        return submission_id, hash_

    def approved_row(self, key: int, columns: Sequence[str] = ()) -> tuple[Any, ...]:
        """The same, and then these SQL expressions, in which `r` is the revision.

        Clients ask all day, and the ORM would take most of the time.
        """
        query = (
            f"SELECT {', '.join(['s.id', 's.hash', *columns])} FROM {self.model._meta.db_table} r "
            f"JOIN {Submission._meta.db_table} s ON s.id = r.submission_id "
            "WHERE r.series_id = %s AND r.state = 'approved'"
        )
        with connection.cursor() as cursor:
            cursor.execute(query, [key])
            if found := cursor.fetchone():
                return tuple(found)
        self.current(key)  # 404 if there is no such thing
        raise WrongStateError(f"This {self.noun} has no approved revision, so it has no uncertainty to give.")

    def replaced_by(self, item: R) -> R | None:
        return self.in_force(item.series_id)

    @audit.writing()
    def create(self, user: User, source: Mapping[str, Any]) -> R:
        require_role(user, Role.METROLOGIST, f"create a {self.noun}")
        revision = self._start(user, self.series_model._default_manager.create(), 1, source, editors=[user.pk])
        audit.record(user, "created", revision.owner, self.changes(None, revision.source()))
        return revision

    @audit.writing()
    def revise(self, user: User, key: int, read_as: ReadAs = None) -> R:
        require_role(user, Role.METROLOGIST, f"revise a {self.noun}")
        last = self.current(key)
        if last.state in (State.DRAFT, State.SUBMITTED):
            raise WrongStateError(f"Revision {last.number} is {last.state}. Finish it before you start another.")
        require_unchanged(last.tag, read_as)
        revision = self._start(user, last.series, last.number + 1, self.carried_over(last), editors=[])
        changes = [Change("Revision", str(last.number), str(revision.number))]
        audit.record(user, "revised", revision.owner, changes + self.changes(last.source(), revision.source()))
        return revision

    def carried_over(self, last: R) -> Mapping[str, Any]:
        return last.source()

    @audit.writing()
    def discard(self, user: User, key: int, read_as: ReadAs = None) -> R | None:
        draft = self.editable(user, key, read_as, "delete")
        series = draft.series
        audit.record(user, "deleted a draft", series, [Change("Revision", str(draft.number), "")])
        earlier: R | None = series.revisions.filter(number=draft.number - 1).first()
        series.latest = earlier
        series.save()
        (draft if earlier else series).delete()
        return earlier

    def _start(self, user: User, series: Series, number: int, source: Mapping[str, Any], editors: list[int]) -> R:
        revision = self.model(series=series, number=number, version=1, updated_by=user, editors=editors)
        self.fill(revision, source)
        revision.save()
        series.latest = revision
        series.save()
        self.stored(revision)
        return revision
