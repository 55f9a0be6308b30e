"""Audit entries for failed logins and the like. Nothing that was typed goes into one."""

from django.db.models import Model

from ..models import FailureTally, Lab, User
from . import audit
from .audit import Change

ENTERED_A_DAY = 10


@audit.writing()
def record_own(user: User, action: str, subject: Model, reason: str) -> None:
    """For someone who is logged in. The lockout bounds these."""
    audit.record(user, action, subject, [Change("Reason", "", reason)])


@audit.writing()
def record_counted(account: User | None, action: str, reason: str) -> None:
    """For what a stranger can cause: a day's first ten are entered, then its 20th, 40th, 80th and so on.

    The entry is about the account and by no one, since whoever tried has not shown who they are.
    """
    lab = Lab.current()
    key, today = f"{account.pk if account else 0}: {action}: {reason}", lab.today()
    count = 1 + sum(FailureTally.objects.filter(key=key, day=today).values_list("count", flat=True))
    FailureTally.objects.update_or_create(key=key, defaults={"day": today, "count": count})
    tens, rest = divmod(count, ENTERED_A_DAY)
    if count < ENTERED_A_DAY or (rest == 0 and tens.bit_count() == 1):
        so_far = str(count) if count < ENTERED_A_DAY else f"{count}; the next entry is at {2 * count}"
        audit.record(None, action, account or lab, [Change("Reason", "", reason), Change("Times today", "", so_far)])
