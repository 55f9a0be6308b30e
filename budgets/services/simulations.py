"""Monte Carlo as a job."""

import json
import secrets
from typing import Any

from rest_framework import serializers

from labapp.api.errors import checked_by
from labapp.errors import WrongStateError
from labapp.jobs import queue
from labapp.jobs.running import JobError, Output, progress_of
from labapp.models import Job, User

from ..display.checks import simulation_words
from ..engine import BudgetError, evaluate, examine
from ..engine.monte_carlo import MAX_TRIALS, MIN_TRIALS, simulate_result
from ..models import Revision
from .budgets import document_of, refusal


class SimulationSerializer(serializers.Serializer[Any]):
    trials = serializers.IntegerField(
        min_value=MIN_TRIALS, max_value=MAX_TRIALS, default=None, allow_null=True, help_text="Default: adaptive."
    )
    seed = serializers.IntegerField(min_value=0, max_value=2**53, default=None, allow_null=True)


def request_simulation(user: User, revision: Revision, options: Any) -> Job:
    asked, document = checked_by(SimulationSerializer, options), document_of(revision)
    if problems := examine(document, sweep=False).problems:
        raise refusal(problems[:1], "The budget has errors, so it cannot be simulated.", WrongStateError)
    seed = secrets.randbits(31) if asked["seed"] is None else asked["seed"]  # now, so that a second try is the same run
    return queue.enqueue(
        user, "simulation", revision.job_subject, {"document": document, "trials": asked["trials"], "seed": seed}
    )


def run(job: Job) -> Output:
    try:
        result = evaluate(job.payload["document"], sweep=False)
        simulation = simulate_result(result, job.payload["trials"], job.payload["seed"], progress=progress_of(job))
    except BudgetError as error:
        raise JobError(str(error)) from None
    answer = json.dumps(result.as_dict() | {"monte_carlo": simulation.as_dict()}, ensure_ascii=False)
    return Output("simulation.json", answer.encode(), {"shown": simulation_words(result, simulation)})
