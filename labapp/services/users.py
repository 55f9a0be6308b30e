"""Accounts. A user is never deleted, since signatures name them."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404

from ..data_folder import default_folder
from ..errors import RefusalError
from ..migrating import pending_migrations
from ..models import Role, User
from . import audit, second_factor, tokens
from .access import ReadAs, require_own_account, require_role, require_unchanged
from .audit import Change
from .identity import confirm_identity, end_lockout
from .records import described

_UNSHOWN = ("password", "last_login")
_RESET = "the password was reset"


def record_creation(by: User | None, user: User) -> None:
    audit.record(by, "created", user, audit.differences({}, described(user, _UNSHOWN)))


@audit.writing()
def save_user(
    admin: User,
    key: int | None,
    values: Mapping[str, Any],
    password: str = "",
    read_as: ReadAs = None,
    remove_factor: bool = False,
) -> User:
    require_role(admin, Role.ADMIN, "manage users")
    user = User() if key is None else get_object_or_404(User, pk=key)
    if key is not None:
        require_unchanged(user.tag, read_as)
    before, was_active = described(user, _UNSHOWN), user.is_active
    for name, value in values.items():
        setattr(user, name, value)
    if User.objects.filter(username__iexact=user.username).exclude(pk=key or 0).exists():
        raise ValidationError({"username": "Another user has this name."})
    if password or key is None:
        _set_password(user, password)
    user.version += 1
    if user.is_active != was_active:
        user.session_generation += 1  # or opening the account again would bring its sessions back
    user.save()
    if not User.objects.filter(role=Role.ADMIN, is_active=True).exists():
        raise ValidationError("The lab needs one active administrator. Make another one first.")
    if key is None:
        record_creation(admin, user)
        return user
    changes = audit.differences(before, described(user, _UNSHOWN))
    audit.record(admin, "edited", user, changes + ([Change("Password", "", "set")] if password else []))
    is_closed = not (was_active and user.is_active)  # one that an earlier release closed still has its tokens
    if is_closed or password:
        tokens.revoke(admin, user.tokens.all(), "the account was closed" if is_closed else _RESET)
    if remove_factor:
        second_factor.remove(admin, user)
    return user


def change_password(user: User, old: str, new: str) -> None:
    """One's own. The tokens stay."""
    confirm_identity(user, old)
    with audit.writing():
        require_own_account(user, "change your password")
        _store_password(user, user, new)


@audit.writing()
def reset_password(user: User, password: str) -> None:
    """For the command line."""
    _store_password(None, user, password)
    tokens.revoke(None, user.tokens.all(), _RESET)


def active_user(username: str) -> User:
    """For the command line, where the usual slip is the wrong data folder."""
    if not pending_migrations() and (user := User.objects.filter(username=username, is_active=True).first()):
        return user
    raise RefusalError(
        f"The lab in {settings.DATA_FOLDER} has no active user “{username}”. Check the name, or run "
        f"`gaugebook serve` to set the lab up. For the demo, set GAUGEBOOK_DATA={default_folder(demo=True)}."
    )


def _store_password(by: User | None, user: User, password: str) -> None:
    _set_password(user, password)
    user.save(update_fields=["password"])
    audit.record(by, "edited", user, [Change("Password", "", "changed")])


def _set_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error}) from None
    user.set_password(password)
    end_lockout(user)
