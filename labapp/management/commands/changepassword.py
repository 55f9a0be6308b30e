from getpass import getpass
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError, CommandParser

from ...services.users import active_user, reset_password
from ..base import LabCommand


class Command(LabCommand):
    """In place of Django's, which would leave no audit entry."""

    help = "Set a user's password, end their lockout and revoke their tokens."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *_: Any, user: str, **__: Any) -> None:
        owner, password = active_user(user), getpass("New password: ")
        if password != getpass("Again: "):
            raise CommandError("The two passwords differ. Nothing was changed.")
        try:
            reset_password(owner, password)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        self.stdout.write(f"The password was changed, and any tokens of {user} were revoked.")
        if owner.second_factor_since:
            self.stdout.write(f"The second factor stays. If it is lost too, run `gaugebook removefactor {user}`.")
