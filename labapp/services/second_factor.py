"""Setting up, using and removing a second factor. Neither its key nor a code goes into the audit trail."""

import math
import secrets
from urllib.parse import quote, urlencode

from django.core.exceptions import ValidationError
from django.utils import timezone

from ..errors import TooOftenError, WrongStateError
from ..models import Lab, Role, SecondFactor, User
from . import audit
from .access import require_own_account, require_role
from .audit import Change


def new_key() -> str:
    return secrets.token_hex(20)


def is_owed_by(user: User) -> bool:
    return user.has_role(Role.QUALITY) and not user.second_factor_since and Lab.current().second_factor_required


def app_link(factor: SecondFactor) -> str:
    """What the QR code holds."""
    issuer = f"Gaugebook {Lab.current().name[:40]}".replace(":", " ").strip()
    label = quote(f"{issuer}:{factor.user.username}", safe=":")
    return f"otpauth://totp/{label}?{urlencode({'secret': factor.typed_key, 'issuer': issuer}, quote_via=quote)}"


@audit.writing()
def enrol(user: User, key: str, code: str) -> list[str]:
    """For a user whose password has been confirmed. Gives the recovery codes."""
    require_own_account(user, "set up a second factor")
    if user.second_factor_since:
        raise WrongStateError("You have a second factor already. Remove it on your account page first.")
    factor = SecondFactor(user=user, key=key)
    if not factor.use_code(code):
        raise ValidationError(
            {"code": "The code is wrong. Scan this page's QR code, and check the phone's and the server's clocks."}
        )
    codes = factor.renew_recovery_codes()
    factor.save()
    _mark(user, has_one=True)
    audit.record(user, "set up a second factor", user)
    return codes


@audit.writing()
def renew_recovery_codes(user: User) -> list[str]:
    """For a user whose password has been confirmed."""
    require_own_account(user, "make recovery codes")
    factor = _factor_of(user)
    codes = factor.renew_recovery_codes()
    factor.save()
    audit.record(user, "made new recovery codes", user)
    return codes


@audit.writing()
def remove(by: User | None, user: User) -> None:
    """By its confirmed owner, by an administrator, or by no one: the command line."""
    if by:
        require_role(by, Role.VIEWER if by == user else Role.ADMIN, "remove a second factor")
    _factor_of(user).delete()
    _mark(user, has_one=False)
    audit.record(by, "removed a second factor", user)


@audit.writing()
def accepts(user: User, code: str) -> bool:
    """Uses the code up. The lock keeps two requests from sharing one, or from guessing side by side."""
    factor = _factor_of(user)
    if until := factor.throttled_until():
        seconds = max(1, math.ceil((until - timezone.now()).total_seconds()))
        raise TooOftenError(f"The last code was wrong. Wait {seconds} s, or ask an administrator for a new password.")
    if factor.use_recovery_code(code):
        left = len(factor.recovery_digests)
        audit.record(user, "used a recovery code", user, [Change("Recovery codes", str(left + 1), str(left))])
    elif not factor.use_code(code):
        factor.throttle_increment()
        return False
    factor.throttle_reset()  # which saves
    return True


def recovery_codes_left(user: User) -> int:
    return len(_factor_of(user).recovery_digests)


def _factor_of(user: User) -> SecondFactor:
    factor: SecondFactor | None = SecondFactor.objects.filter(user=user).first()
    if factor:
        return factor
    raise WrongStateError(f"{user.username} has no second factor, and logs in with the password alone.")


def _mark(user: User, has_one: bool) -> None:
    """Ends the user's sessions too: they gave no code, or may be on the phone that was lost."""
    user.refresh_from_db(fields=["version", "session_generation"])
    user.second_factor_since = timezone.now() if has_one else None
    user.version += 1
    user.session_generation += 1
    user.save(update_fields=["second_factor_since", "version", "session_generation"])
