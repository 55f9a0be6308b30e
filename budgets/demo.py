"""The example lab's budgets."""

from collections.abc import Mapping

from labapp.models import Role, User

from .examples import load_examples
from .services.budgets import create_budget


def load(users: Mapping[Role, User]) -> None:
    for example in reversed(load_examples().values()):
        create_budget(users[Role.METROLOGIST], example.document)
