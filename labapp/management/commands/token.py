from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from ...data_folder import default_folder
from ...models import User
from ...services.tokens import create_token


class Command(BaseCommand):
    help = "Print a new API token for a user. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *_: Any, user: str, **__: Any) -> None:
        try:
            owner = User.objects.filter(username=user, is_active=True).first()
        except DatabaseError:
            owner = None
        if owner is None:
            raise CommandError(
                f"The lab in {settings.DATA_FOLDER} has no active user “{user}”. Check the name, or run "
                f"`gaugebook serve` to set the lab up. For the demo, set GAUGEBOOK_DATA={default_folder(demo=True)}."
            )
        self.stdout.write(create_token(owner, "Made on the command line"))
