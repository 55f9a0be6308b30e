"""What earlier submissions cite is protected too, as far as their frozen content names it."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db import migrations


def _cited(content: dict[str, Any]) -> Iterator[tuple[str, int | None]]:
    work = content["source"].get("work", {})
    yield from ((kind, work.get(kind)) for kind in ("instrument", "customer", "environment"))
    for own in [*content.get("sources", ()), *content.get("masters", ())]:
        yield own.get("record", "master"), own["id"]
        yield "mastercalibration", (own.get("calibration") or {}).get("id")


def cite(apps: Any, _editor: Any) -> None:
    citation = apps.get_model("labapp", "Citation")
    submissions = apps.get_model("labapp", "Submission").objects.values_list("pk", "content").iterator(200)
    rows = (
        citation(submission_id=key, kind=kind, record_id=record)
        for key, content in submissions
        for kind, record in set(_cited(content))
        if record
    )
    while batch := list(islice(rows, 500)):
        citation.objects.bulk_create(batch, ignore_conflicts=True)


class Migration(migrations.Migration):
    dependencies = [("labapp", "0004_citations")]

    operations = [migrations.RunPython(cite, migrations.RunPython.noop)]
