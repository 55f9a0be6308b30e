"""Certificates of engine 1 are to be worked out again by today's rules, and gain their outcome as found."""

from typing import Any

from django.db import migrations

KIND = "certificate-recheck"
WORST_FIRST = ("fail", "conditional-fail", "conditional-pass", "pass")


def queue(apps: Any, _editor: Any) -> None:
    calibrations, rechecks = (apps.get_model("reports", name) for name in ("Calibration", "Recheck"))
    frozen = calibrations.objects.exclude(submission=None).values_list("pk", "submission__content")
    by_outcome: dict[str, list[int]] = {}
    for key, content in frozen.iterator(200):
        found = {(point["found"] or {}).get("outcome") for point in content["points"]}
        by_outcome.setdefault(next((word for word in WORST_FIRST if word in found), ""), []).append(key)
    for outcome, keys in by_outcome.items():
        for start in range(0, len(keys), 500):
            calibrations.objects.filter(pk__in=keys[start : start + 500]).update(outcome_found=outcome)
    issued = calibrations.objects.filter(state="issued").exclude(certificate=None).values_list("certificate", flat=True)
    if rechecks.objects.bulk_create((rechecks(certificate_id=key) for key in issued), batch_size=500):
        apps.get_model("labapp", "Job").objects.create(kind=KIND, subject="certificates", payload={})


def unqueue(apps: Any, _editor: Any) -> None:
    apps.get_model("reports", "Recheck").objects.all().delete()
    apps.get_model("labapp", "Job").objects.filter(kind=KIND).delete()


class Migration(migrations.Migration):
    dependencies = [("reports", "0004_tests")]

    operations = [migrations.RunPython(queue, unqueue)]
