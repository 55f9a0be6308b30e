"""Who may do what, and whether they are acting on what they last read."""

from collections.abc import Collection

from ..errors import ForbiddenError, StaleError
from ..models import Lab, Role, User
from . import audit

# The tags (ETags) under which the caller read something. None: whatever it is now.
ReadAs = Collection[str] | None

NEEDS_SECOND_FACTOR = (
    "This lab requires a second factor of quality managers and administrators. Set one up on your account page."
)


def require_role(user: User, least: Role, doing: str) -> None:
    """Under the write lock this reads the user again, who may have been demoted since the request began."""
    if audit.is_writing():
        user.refresh_from_db(fields=["role", "is_active", "second_factor_since"])
    if not user.is_active:
        raise ForbiddenError(f"Your account is closed, so you cannot {doing}. Ask an administrator to open it.")
    if not user.has_role(least):
        raise ForbiddenError(
            f"A {user.get_role_display().lower()} cannot {doing}. "
            f"Ask an administrator for the role {least.label.lower()}."
        )
    if audit.is_writing() and least in (Role.QUALITY, Role.ADMIN) and Lab.current().second_factor_required:
        _require_second_factor(user, doing)


def _require_second_factor(user: User, doing: str) -> None:
    if user.second_factor_since is None:
        raise ForbiddenError(NEEDS_SECOND_FACTOR)
    # Sessions end when a factor is set up. Tokens do not, and a password alone may have made this one.
    if user.by_token and user.by_token.created_at < user.second_factor_since:
        raise ForbiddenError(
            f"This token is older than your second factor, so it cannot {doing}. Make a new one on your account page."
        )


def require_own_account(user: User, doing: str) -> None:
    """Under the lock, before a new credential is made: a request that was under way must not outlive a reset."""
    require_role(user, Role.VIEWER, doing)
    if not User.objects.filter(pk=user.pk, password=user.password).exists():
        raise ForbiddenError(f"Your password has just been changed, so you cannot {doing}. Log in again.")


def require_unchanged(tag: str, read_as: ReadAs) -> None:
    if read_as is not None and tag not in read_as:
        raise StaleError("Someone has changed this since you read it. Look at it again first.")
