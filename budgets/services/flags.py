"""Which frozen budgets are out of date, and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from labapp.models import Lab, State

from ..links.offers import Records
from ..links.resolving import resolve
from ..models import Dependency, Impact, Master, Revision
from .impact import expanded_words, impact_on


def _overdue_masters(day: date) -> QuerySet[Master]:
    return Master.objects.filter(latest__due_on__lt=day)


def out_of_date(day: date) -> QuerySet[Revision]:
    """Falling overdue changes no row, so it is asked for here and not stored as an `Impact`."""
    on_overdue = Dependency.objects.filter(kind="master", record_id__in=_overdue_masters(day).values("pk"))
    flagged = Q(pk__in=Impact.objects.values("revision")) | Q(pk__in=on_overdue.values("revision"))
    return Revision.objects.filter(flagged, state=State.APPROVED).order_by("title", "pk")


def unfit_masters(revisions: QuerySet[Revision], day: date) -> dict[int, list[str]]:
    """A budget's id → words for each master of its revision that cannot be used on that day."""
    links = Dependency.objects.filter(revision__in=revisions, kind="master")
    masters = Master.objects.filter(pk__in=links.values("record_id")).select_related("latest")
    unfit = {
        master.pk: f"The master “{master}” {why}."
        for master in masters
        if (why := "is retired" if master.retired else master.unfit(master.latest, day))
    }
    found: dict[int, list[str]] = {}
    for budget_id, key in links.order_by("record_id").values_list("revision__series", "record_id"):
        if key in unfit:
            found.setdefault(budget_id, []).append(unfit[key])
    return found


@dataclass(frozen=True)
class Flag:
    reasons: Sequence[str]
    approved: str
    today: str


def flags(revisions: Sequence[Revision], day: date) -> dict[int, Flag]:
    """The flag of each frozen revision that has one. A figure that no job has stored yet is worked out here."""
    impacts = {impact.revision_id: impact for impact in Impact.objects.filter(revision__in=revisions)}
    masters = {master.pk: master for master in _overdue_masters(day).select_related("latest")}
    overdue: dict[int, list[str]] = {}
    links = Dependency.objects.filter(
        revision__in=revisions, kind="master", record_id__in=_overdue_masters(day).values("pk")
    )
    for revision_id, key in links.values_list("revision", "record_id"):
        overdue.setdefault(revision_id, []).append(f"{masters[key]} {masters[key].unfit(masters[key].latest, day)}.")
    found, records = {}, Records()
    for revision in revisions:
        impact = impacts.get(revision.pk)
        if (impact is None and revision.state == State.SUBMITTED) or (impact and not impact.today):
            impact = impact_on(revision, resolve(revision.document, revision.links, records))
        if impact:
            found[revision.pk] = Flag([*impact.reasons, *overdue.get(revision.pk, [])], impact.approved, impact.today)
        elif revision.pk in overdue:
            unchanged = expanded_words(revision.frozen["result"])
            found[revision.pk] = Flag(overdue[revision.pk], unchanged, unchanged)
    return found


def flag_of(revision: Revision) -> Flag | None:
    is_live = revision.state in (State.SUBMITTED, State.APPROVED)
    return flags([revision], Lab.current().today()).get(revision.pk) if is_live else None
