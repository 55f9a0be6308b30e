"""How a service says no. Pages and the API each turn these into their own replies."""

from collections.abc import Iterable


class RefusalError(Exception):
    status = 400
    code = "invalid"

    def __init__(self, message: str, errors: Iterable[dict[str, object]] = ()) -> None:
        super().__init__(message)
        self.errors = list(errors)


class ForbiddenError(RefusalError):
    """The wrong person."""

    status = 403
    code = "forbidden"


class WrongStateError(RefusalError):
    status = 409
    code = "wrong_state"


class StaleError(RefusalError):
    """Someone else has changed it since this person read it."""

    status = 412
    code = "stale"


class TooLargeError(RefusalError):
    status = 413
    code = "too_large"


class TooOftenError(RefusalError):
    status = 429
    code = "throttled"


class UnavailableError(RefusalError):
    status = 503
    code = "unavailable"
