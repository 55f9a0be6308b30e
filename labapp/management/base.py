from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from ..errors import RefusalError
from ..fitness import require_fit
from ..releases import UnusableDatabaseError


class LabCommand(BaseCommand):
    """Ends with a message, and no traceback, for whatever the person who runs it can put right."""

    needs_fit_database = True

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            if self.needs_fit_database:
                require_fit()
            return super().execute(*args, **options)
        except (RefusalError, UnusableDatabaseError) as error:
            raise CommandError(str(error)) from None
        except DatabaseError as error:
            cure = "Check GAUGEBOOK_DATA, or DATABASE_URL, whose role must own the database."
            raise CommandError(f"Cannot use the database: {error}\n{cure}") from error
        except OSError as error:
            raise CommandError(f"Cannot use {error.filename or 'a file'}: {error.strerror}. Check the path.") from None
