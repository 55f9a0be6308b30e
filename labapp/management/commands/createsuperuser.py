from typing import Any

from django.core.management.base import BaseCommand, CommandError


class Command(BaseCommand):
    """In place of Django's, which would make a user with no role and no audit entry."""

    help = "Not used: `gaugebook serve` leads to making the first administrator."

    def handle(self, *_: Any, **__: Any) -> None:
        raise CommandError(
            "Run `gaugebook serve` and open its set-up link. For a lost password: `gaugebook changepassword USER`."
        )
