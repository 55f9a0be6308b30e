from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from labapp.jobs.running import JobError
from labapp.management.base import LabCommand
from labapp.migrating import pending_migrations
from labapp.models import Lab

from ...validation_report import Validation


class Command(LabCommand):
    help = "Run the published examples on this installation, and write the report as a PDF."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="default: a dated name in this folder")

    def handle(self, *_: Any, file: Path | None, **__: Any) -> None:
        validation = Validation.run()
        for case in validation.cases:
            self.stdout.write(f"{'ok    ' if case.passes else 'FAILED'} {case.example.name} {case.failure}".strip())
            for figure in (own for own in case.figures if not own.agrees):
                self.stdout.write(f"         {figure.label}: expected {figure.expected}, obtained {figure.obtained}")
        path = file or Path(validation.filename)
        try:
            path.write_bytes(validation.pdf(Lab() if pending_migrations() else Lab.current()))
        except JobError as error:
            raise CommandError(f"{validation.verdict} There is no report. {error}") from None
        if validation.failed:
            raise CommandError(f"{validation.verdict} The report is {path}.")
        self.stdout.write(f"{validation.verdict} The report is {path}.")
