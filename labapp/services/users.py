"""Accounts. A user is never deleted, since signatures name them."""

from collections.abc import Mapping
from typing import Any

from axes.utils import reset
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404

from ..data_folder import default_folder
from ..errors import RefusalError
from ..migrating import pending_migrations
from ..models import Role, User
from . import audit
from .access import confirm_password, require_role
from .audit import Change
from .records import described

_UNSHOWN = ("password", "last_login")


def record_creation(by: User | None, user: User) -> None:
    audit.record(by, "created", user, audit.differences({}, described(user, _UNSHOWN)))


@audit.writing()
def save_user(admin: User, key: int | None, values: Mapping[str, Any], password: str = "") -> User:
    require_role(admin, Role.ADMIN, "manage users")
    user = User() if key is None else get_object_or_404(User, pk=key)
    before = described(user, _UNSHOWN)
    for name, value in values.items():
        setattr(user, name, value)
    if User.objects.filter(username__iexact=user.username).exclude(pk=key or 0).exists():
        raise ValidationError({"username": "Another user has this name."})
    if password or key is None:
        _set_password(user, password)
    user.save()
    if not User.objects.filter(role=Role.ADMIN, is_active=True).exists():
        raise ValidationError("The lab needs one active administrator. Make another one first.")
    if key is None:
        record_creation(admin, user)
    else:
        changes = audit.differences(before, described(user, _UNSHOWN))
        audit.record(admin, "edited", user, changes + ([Change("Password", "", "set")] if password else []))
    return user


def change_password(user: User, old: str, new: str) -> None:
    confirm_password(user, old)
    reset_password(user, user, new)


@audit.writing()
def reset_password(by: User | None, user: User, password: str) -> None:
    _set_password(user, password)
    user.save(update_fields=["password"])
    audit.record(by, "edited", user, [Change("Password", "", "changed")])


def active_user(username: str) -> User:
    """For the command line, where the usual slip is the wrong data folder."""
    if not pending_migrations() and (user := User.objects.filter(username=username, is_active=True).first()):
        return user
    raise RefusalError(
        f"The lab in {settings.DATA_FOLDER} has no active user “{username}”. Check the name, or run "
        f"`gaugebook serve` to set the lab up. For the demo, set GAUGEBOOK_DATA={default_folder(demo=True)}."
    )


def _set_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error}) from None
    user.set_password(password)
    reset(username=user.username)
