"""Who may do what, and whether they are acting on what they last read."""

from collections.abc import Collection

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.contrib.auth import authenticate
from django.db.models import Q, Sum
from django.http import HttpRequest
from django.utils import timezone

from ..errors import ForbiddenError, StaleError
from ..models import Role, User

# The tags (ETags) under which the caller read something. None: whatever it is now.
ReadAs = Collection[str] | None

LOCKED_OUT = "There have been too many wrong passwords. Try again in 15 minutes, or ask an administrator."


def require_role(user: User, least: Role, doing: str) -> None:
    if not user.has_role(least):
        raise ForbiddenError(
            f"A {user.get_role_display().lower()} cannot {doing}. "
            f"Ask an administrator for the role {least.label.lower()}."
        )


def require_unchanged(tag: str, read_as: ReadAs) -> None:
    if read_as is not None and tag not in read_as:
        raise StaleError("Someone has changed this since you read it. Look at it again first.")


def is_locked_out() -> Q:
    """A condition on users."""
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    failures = recent.values("username").annotate(count=Sum("failures_since_start"))
    return Q(username__in=failures.filter(count__gte=settings.AXES_FAILURE_LIMIT).values("username"))


def confirm_password(user: User, password: str) -> None:
    """Counts towards the same lockout as a login. Call it outside a transaction, or a failure is forgotten."""
    attempt = HttpRequest()
    if authenticate(attempt, username=user.username, password=password) is None:
        locked = getattr(attempt, "axes_locked_out", False)
        raise ForbiddenError(LOCKED_OUT if locked else "The password is wrong. Type your own password again.")
    reset(username=user.username)
