from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from ...backups.writing import back_up
from ..base import LabCommand


class Command(LabCommand):
    help = "Write the whole lab, as it is at one moment, to one file. The service may go on running."
    needs_fit_database = False  # a backup is the way out of one that is not

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *_: Any, file: Path, **__: Any) -> None:
        self.stdout.write(f"Wrote {back_up(file):,} rows to {file}.")
