"""Its procedures, and a certificate by each."""

from datetime import timedelta
from typing import Any

from budgets.demo import gages
from budgets.demo.making import Users, approve
from budgets.links.starters import suggestion_for
from budgets.models import Customer, Master, Revision
from budgets.services.registers import INSTRUMENTS, MASTERS
from labapp.models import Lab, Role, State

from ..certificates.work import read_work
from ..models import ClaimBasis
from ..services.calibrations import CALIBRATIONS
from ..services.claims import CLAIMS
from ..services.procedures import PROCEDURES
from ..services.starting import without_readings
from .jobs import BLOCKS, FLATNESS, JOBS, DemoTest, Job
from .making import draft_claim


def load(users: Users) -> None:
    blocks, flatness = gages.load(users, BLOCKS, FLATNESS)
    approve(users, CLAIMS, draft_claim(users, "Gage blocks", [blocks], "Mechanical comparison"))
    approve(
        users,
        CLAIMS,
        draft_claim(users, "Micrometer anvils", [flatness], "Optical flat", sub_parameter="Flatness, parallelism"),
    )
    for number, job in enumerate(JOBS):
        _do(users, job, number)
    _add_those_due(users)


def _add_those_due(users: Users) -> None:
    """Two of known models, so that a visitor has work to pick up."""
    for number, (job, days_ago) in enumerate([(JOBS[0], 370), (JOBS[2], 350)], start=1):
        own = {"serial": f"{job.instrument['serial']}-B", "asset": f"EM-020{number}"}
        last = {"outside_calibrated_on": Lab.current().today() - timedelta(days=days_ago)}
        owned = {**job.instrument, **own, **last, "owner": Customer.objects.earliest("pk")}
        INSTRUMENTS.save(users[Role.METROLOGIST], None, owned)


def _test(test: DemoTest) -> dict[str, Any]:
    stated = {"name": test.name, **test.settings, "points": test.points}
    if not test.budget:
        return stated
    budget = Revision.objects.get(title=test.budget, state=State.APPROVED).series
    suggestion = suggestion_for(budget)
    claims = ClaimBasis.objects.filter(budget=budget, revision__state=State.APPROVED)
    cited = {"budget": budget.pk, "claim": claims.values_list("revision__series", flat=True).first()}
    return (suggestion.as_test() if suggestion else {}) | cited | stated


def _do(users: Users, job: Job, number: int) -> None:
    user, tests = users[Role.METROLOGIST], [_test(test) for test in job.tests]
    owner = None if job.serves_as else Customer.objects.earliest("pk")
    instrument = INSTRUMENTS.save(user, None, {**job.instrument, "owner": owner})
    if job.serves_as:
        named = {"code": job.serves_as, "name": f"Working {instrument.kind.lower()}", "serial": instrument.serial}
        MASTERS.save(user, None, named | {"instrument": instrument})
    served = {name: getattr(instrument, name) for name in ("kind", "maker", "model")}
    definition = {"title": f"{instrument.kind} {instrument.model}", "method": job.method, **served}
    blank = [without_readings(test) for test in read_work({"tests": tests})["tests"]]
    planned = PROCEDURES.create(user, {"definition": definition | {"tests": blank}})
    approve(users, PROCEDURES, planned.series_id)
    day = str(Lab.current().today() - timedelta(days=3 * (len(JOBS) - number)))
    work = {
        "instrument": instrument.pk,
        "procedure": planned.series_id,
        "order": f"PO-{4410 + number}",
        "condition": "Clean and in working order",
        "received_on": day,
        "calibrated_on": day,
        "temperature": job.temperature,
        "humidity": "44 %RH",
        "masters": [Master.objects.get(code=code).pk for code in job.masters],
        "tests": tests,
        **job.work,
    }
    approve(users, CALIBRATIONS, CALIBRATIONS.create(user, work).pk)
