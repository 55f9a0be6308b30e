from typing import Any

from django.core.management.base import CommandParser

from ...services.tokens import create_token
from ...services.users import active_user
from ..base import LabCommand


class Command(LabCommand):
    help = "Print a new API token for a user. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--read-only", action="store_true", help="it cannot store, queue or change anything")
        parser.add_argument("--days", type=int, help="until it expires; default: it never does")
        parser.add_argument("--label", default="Made on the command line", help="what it is for")

    def handle(self, *_: Any, user: str, label: str, read_only: bool, days: int | None, **__: Any) -> None:
        self.stdout.write(
            create_token(active_user(user), label, read_only=read_only, days=days, from_command_line=True)
        )
