from typing import Any

from django.conf import settings
from django.core.management.base import CommandError

from ...backups.archive import holds_data
from ...migrating import pending_migrations
from ...models import AuditHead, Submission
from ...services.verify import faults
from ...snapshot import consistent_reading
from ..base import LabCommand


class Command(LabCommand):
    help = "Check the audit trail's chain, every frozen hash and the database's triggers."

    def handle(self, *_: Any, **__: Any) -> None:
        if pending_migrations() or not holds_data():
            raise CommandError(
                f"The database (data folder {settings.DATA_FOLDER}) is empty or from an older version. "
                "Check GAUGEBOOK_DATA and DATABASE_URL, or migrate it with `gaugebook serve`."
            )
        failures = 0
        with consistent_reading():
            for fault in faults():
                failures += not fault.is_warning
                self.stdout.write(f"{'Warning' if fault.is_warning else 'FAILED'}: {fault.message}")
            head, frozen = AuditHead.objects.first() or AuditHead(), Submission.objects.count()
        if failures:
            raise CommandError("The records do not verify. Compare them with a backup.")
        self.stdout.write(f"Verified {head.length} audit entries and {frozen} frozen submissions.")
        self.stdout.write(f"The trail ends in {head.hash or 'nothing'}.")
