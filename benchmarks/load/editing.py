"""Twenty people editing at once. Each saves a budget of their own, and adds rows to one that they all share."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from .client import Client

ROUNDS = 10


def row(key: str) -> dict[str, str]:
    return {"id": key, "type": "B", "distribution": "normal", "estimate": "1 µm"}


def new_budget(client: Client) -> str:
    made = client.send_json("POST", "/api/v1/budgets/", {"document": {"format": 1, "unit": "µm", "contributors": []}})
    return f"/api/v1/budgets/{made[1]['id']}/"


def rows_of(client: Client, budget: str) -> Any:
    return json.loads(client.get(budget))["document"]["contributors"]


def add_row(client: Client, budget: str, key: str) -> int:
    """Gives how often someone else's save came first."""
    for conflicts in range(2000):
        document = {"format": 1, "unit": "µm", "contributors": [*rows_of(client, budget), row(key)]}
        status, reply = client.send_json("PUT", budget, {"document": document}, If_Match=client.etag)
        if status == 200:
            return conflicts
        assert status == 412, (status, reply)
    raise AssertionError("It was never this editor's turn.")


def edit_at_once(port: int, tokens: list[str]) -> str:
    shared, start = new_budget(Client(port, tokens[0])), time.monotonic()

    def work(number: int) -> int:
        client = Client(port, tokens[number])
        own, conflicts = new_budget(client), 0
        for turn in range(ROUNDS):
            conflicts += add_row(client, own, f"row{turn}") + add_row(client, shared, f"{number}-{turn}")
        assert len(rows_of(client, own)) == ROUNDS
        return conflicts

    with ThreadPoolExecutor(len(tokens)) as pool:
        conflicts = sum(pool.map(work, range(len(tokens))))
    lost = len(tokens) * ROUNDS - len(rows_of(Client(port, tokens[0]), shared))
    assert not lost, f"{lost} edits were lost."
    saves, seconds = 2 * ROUNDS * len(tokens), time.monotonic() - start
    return f"{saves} saves in {seconds:.0f} s, no error, none lost; {conflicts} stale ones were refused and sent again"
