import hashlib
import re
import secrets
from base64 import b32encode
from datetime import datetime

from django.db import models
from django.utils import timezone
from django_otp.models import Device, ThrottlingMixin
from django_otp.oath import TOTP

from .fields import ExactJSONField
from .user import User

RECOVERY_CODES = 10


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _digest(code: str) -> str:
    # 80 random bits need no salt, and the secret key would not follow a backup.
    return hashlib.sha256(_plain(code).encode(errors="replace")).hexdigest()


class SecondFactor(ThrottlingMixin, Device):  # type: ignore[misc]
    """A user's authenticator app (RFC 6238). It is a table of ours, not django-otp's, so that backups carry it."""

    user: "models.OneToOneField[User, User]" = models.OneToOneField(User, models.CASCADE, related_name="second_factor")
    name = confirmed = None  # a user has one, and it is stored only once a code has confirmed it
    key: "models.CharField[str, str]" = models.CharField(max_length=40)  # in hex
    # Of the last code accepted, so that none serves twice.
    last_step: "models.BigIntegerField[int, int]" = models.BigIntegerField(default=-1)
    recovery_digests = ExactJSONField(default=list)

    def __str__(self) -> str:
        return f"Second factor of {self.user}"

    @property
    def typed_key(self) -> str:
        return b32encode(bytes.fromhex(self.key)).decode()

    def get_throttle_factor(self) -> int:
        """Seconds to wait after a wrong code. Each further one doubles it."""
        return 1

    def throttled_until(self) -> datetime | None:
        allowed, why = self.verify_is_allowed()
        return None if allowed else why["locked_until"]

    def use_code(self, code: str) -> bool:
        """The caller saves, as with the two methods below."""
        totp = TOTP(bytes.fromhex(self.key))
        totp.time = timezone.now().timestamp()
        digits = _plain(code)
        if not (re.fullmatch("[0-9]{6}", digits) and totp.verify(int(digits), tolerance=1, min_t=self.last_step + 1)):
            return False
        self.last_step = totp.t()
        return True

    def use_recovery_code(self, code: str) -> bool:
        if (digest := _digest(code)) not in self.recovery_digests:
            return False
        self.recovery_digests.remove(digest)
        return True

    def renew_recovery_codes(self) -> list[str]:
        letters = (b32encode(secrets.token_bytes(10)).decode().lower() for _ in range(RECOVERY_CODES))
        codes = ["-".join(re.findall("....", own)) for own in letters]
        self.recovery_digests = [_digest(code) for code in codes]
        return codes
