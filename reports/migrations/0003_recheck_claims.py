"""Claims are now checked between single sizes and on their printed scale, so some approved ones may fail."""

from typing import Any

from django.db import migrations

KIND = "recheck-claims"


def queue(apps: Any, _editor: Any) -> None:
    if apps.get_model("reports", "ClaimRevision").objects.filter(state="approved").exists():
        # Until a job with this subject is done, stored verdicts are not relied on.
        apps.get_model("labapp", "Job").objects.create(kind=KIND, subject="impact", payload={})


def unqueue(apps: Any, _editor: Any) -> None:
    apps.get_model("labapp", "Job").objects.filter(kind=KIND).delete()


class Migration(migrations.Migration):
    dependencies = [
        ("labapp", "0002_large_labs"),
        ("reports", "0002_large_labs"),
    ]

    operations = [migrations.RunPython(queue, unqueue)]
