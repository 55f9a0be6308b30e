from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser
from django.utils.module_loading import import_string

from ...backups.restoring import restore
from ..base import LabCommand


class Command(LabCommand):
    help = "Load a backup into an empty SQLite or PostgreSQL database, migrate it and verify it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *_: Any, file: Path, **__: Any) -> None:
        self.stdout.write(f"Restored {restore(file):,} rows from {file}.")
        try:
            call_command("verify", stdout=self.stdout)
        finally:  # last, where it is seen, and also for a lab that will go on with records that do not verify
            for warning in settings.RESTORE_WARNINGS:
                self.stdout.write(f"Warning: {import_string(warning)()}")
