"""The count behind certificate numbers. It has no repeat, and no gap but those that an administrator put on record."""

from collections.abc import Iterator
from heapq import merge

from django.db.models import Max
from django.urls import reverse

from labapp.errors import RefusalError
from labapp.models import Lab, Role, User
from labapp.services import audit
from labapp.services.access import ReadAs, require_role, require_unchanged
from labapp.services.audit import Change
from labapp.services.verify import Fault
from labapp.services.workflow import required_reason

from ..models import Certificate, NumberGap

LONGEST_GAP = 100_000  # a slip of the keyboard could never be taken back


def next_sequence() -> int:
    """It is the caller's to take only inside `audit.writing()`."""
    issued = Certificate.objects.aggregate(last=Max("pk"))["last"] or 0
    passed_over = NumberGap.objects.aggregate(highest=Max("last"))["highest"] or 0
    return max(issued, passed_over) + 1


@audit.writing()
def move_forward(user: User, to: int, reason: str, read_as: ReadAs = None) -> NumberGap:
    """The next certificate takes the count `to`."""
    require_role(User.objects.get(pk=user.pk), Role.ADMIN, "move the count of certificates")
    lab, first = Lab.current(), next_sequence()
    require_unchanged(str(first), read_as)
    if to <= first:
        raise RefusalError(f"The next count is {first} already, and it never goes back. Give a higher one.")
    if to - first > LONGEST_GAP:
        raise RefusalError(
            f"That would pass over more than {LONGEST_GAP:,} numbers. Give the count alone, without the year: "
            f"in {lab.certificate_number(first)} it is {first}."
        )
    gap = NumberGap(first=first, last=to - 1, reason=required_reason(reason), by=user, by_name=str(user))
    audit.seal(user, gap)
    moved = Change("Next certificate", lab.certificate_number(first), lab.certificate_number(to))
    audit.record(user, "moved the count forward", lab, [moved, Change("Reason", "", gap.reason)])
    return gap


def faults() -> Iterator[Fault]:
    """The certificates and the gaps on record must cover each count from 1, once."""
    certificates = Certificate.objects.only("number").order_by("pk").iterator(2000)
    issued = ((own.pk, own.pk, str(own)) for own in certificates)
    passed_over = [(gap.first, gap.last, f"the gap on record at {gap.first}") for gap in NumberGap.objects.all()]
    expected = 1
    for first, last, name in merge(issued, sorted(passed_over)):
        if first > expected:
            yield Fault(f"The numbers have a gap before {name}.")
        elif first < expected:
            yield Fault(f"The count {first} is used twice, the second time by {name}.")
        expected = max(expected, last + 1)


def after_restoring() -> str:
    sequence = next_sequence()
    return (
        f"The next certificate will be {Lab.current().certificate_number(sequence)} (count {sequence}). "
        "If any were issued after the backup was made, their numbers would be given out again. "
        "Before anyone issues one, have an administrator move the count past them, "
        f"at Certificate numbers on the lab's page ({reverse('numbering')})."
    )
