from getpass import getpass
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError, CommandParser

from ...services.users import active_user, reset_password
from ..base import LabCommand


class Command(LabCommand):
    """In place of Django's, which would leave no audit entry."""

    help = "Set a user's password, and end their lockout."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *_: Any, user: str, **__: Any) -> None:
        owner, password = active_user(user), getpass("New password: ")
        if password != getpass("Again: "):
            raise CommandError("The two passwords differ. Nothing was changed.")
        try:
            reset_password(None, owner, password)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
