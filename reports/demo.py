"""The example lab's PDFs."""

from collections.abc import Mapping

from budgets.services.budgets import all_budgets
from labapp.models import Role, User

from .budget_report import request_report


def load(users: Mapping[Role, User]) -> None:
    for budget in all_budgets()[:2]:
        request_report(users[Role.METROLOGIST], budget.latest)
