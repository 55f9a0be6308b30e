"""Turns an empty database into a lab: a real one, or the example."""

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils.crypto import salted_hmac
from django.utils.module_loading import import_string

from ..errors import WrongStateError
from ..models import Lab, Role, User


def is_needed() -> bool:
    return not User.objects.exists()


def setup_code() -> str:
    """Proof that a visitor can read the server's console."""
    return salted_hmac("first-run set-up", "", algorithm="sha256").hexdigest()[:20]


def set_up(lab_name: str, administrator: User) -> None:
    try:
        with transaction.atomic():
            Lab.objects.create(pk=1, name=lab_name)  # of two visitors at once, only one gets this row
            administrator.role = Role.ADMIN
            administrator.save()
    except IntegrityError:
        raise WrongStateError("This lab has been set up already. Log in instead.") from None


@transaction.atomic
def load_demo(password: str) -> list[User]:
    """Load the example lab unless it is there already, and give its users this password."""
    lab = Lab.objects.first()
    if (lab and not lab.is_demo) or (lab is None and not is_needed()):
        raise WrongStateError(
            "This database holds a real lab, so the example will not be loaded into it. "
            "Unset GAUGEBOOK_DATA and DATABASE_URL, or point them at an empty folder or database."
        )
    users = {}
    for role in (Role.METROLOGIST, Role.QUALITY, Role.VIEWER, Role.ADMIN):
        user, _ = User.objects.get_or_create(username=role.value, defaults={"name": role.label, "role": role})
        user.set_password(password)
        user.save()
        users[role] = user
    if lab is None:
        Lab.objects.create(pk=1, name="Example Calibration Lab", is_demo=True)
        for loader in settings.DEMO_LOADERS:
            import_string(loader)(users)
    return list(users.values())
