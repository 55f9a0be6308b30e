from typing import Any

from django.core.management.base import CommandParser

from ...services.tokens import create_token
from ...services.users import active_user
from ..base import LabCommand


class Command(LabCommand):
    help = "Print a new API token for a user. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *_: Any, user: str, **__: Any) -> None:
        self.stdout.write(create_token(active_user(user), "Made on the command line"))
