"""Tests made straight from documents, with no records."""

from budgets.engine import points
from tests.support import budget, row


def document(*rows, unit="µm", low="-100 mm", high="100 mm", **fields):
    fields["quantities"] = {"L": high} | fields.get("quantities", {})
    return budget(*rows, unit=unit, range={"quantity": "L", "from": low, "to": high}, **fields)


def repeatability(estimate, dof=29, **fields):
    return row(estimate, type="A", dof=dof, category="repeatability", **fields)


def resolution(estimate, **fields):
    return row(estimate, "resolution", category="resolution", device=True, **fields)


def point(nominal, found=(), **fields):
    by_name = found if isinstance(found, dict) else {"": found}
    columns = tuple(points.Column(name, tuple(map(str, readings))) for name, readings in by_name.items())
    return points.Point(nominal=str(nominal), found=columns, **fields)


def stated(source, *own, reads="item", unit="mm", deviation=None, linked=(), **settings):
    certified = (points.Certified("Master", deviation, ""),) if deviation else ()
    basis = source and points.Basis(points.ReadyBudget(source), None, tuple(linked), certified)
    return points.Test(reads, unit, own, basis, **({"rule": "none"} | settings))


def results(*tests, temperature="20 °C", **item):
    """Those of the last test, or its refusal."""
    last = points.work_out(tests, points.Item(**item), points.Conditions(temperature))[-1]
    return [last.refusal] if last.refusal else list(last.points)


def result(*arguments, **settings):
    return results(stated(*arguments, **settings))[0]
