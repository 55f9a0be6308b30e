from ..errors import ForbiddenError
from ..models import Role, User


def require_role(user: User, least: Role, doing: str) -> None:
    if not user.has_role(least):
        raise ForbiddenError(
            f"A {user.get_role_display().lower()} cannot {doing}. "
            f"Ask an administrator for the role {least.label.lower()}."
        )
