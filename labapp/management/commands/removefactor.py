from typing import Any

from django.core.management.base import CommandParser

from ...services import audit, second_factor
from ...services.identity import end_lockout
from ...services.users import active_user
from ..base import LabCommand


class Command(LabCommand):
    help = "Remove a user's second factor, when the phone and the recovery codes are lost, and end their lockout."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *_: Any, user: str, **__: Any) -> None:
        owner = active_user(user)
        with audit.writing():
            second_factor.remove(None, owner)
            end_lockout(owner)
        self.stdout.write(f"{user} can now log in with the password alone, and set up a new second factor.")
