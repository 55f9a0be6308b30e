"""A budget's rows with this item in place of the best device, and with what its readings show."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..contributor import Contributor
from ..distributions import DISTRIBUTIONS
from ..errors import InputError, Place, quote
from ..formula import Number
from ..rows import Row, shown_in
from ..units import Unit, compatible, measures_difference
from .basis import ReadyBudget
from .bench import Bench, is_share
from .columns import Deviation, Run, scattering
from .facts import OF_THE_POINT
from .inputs import own_resolution
from .placing import Placed
from .results import blaming

COARSER = 10  # readings whose last digit is so many steps do not bear the resolution out


def scaled(row: Row, times: float) -> Row:
    if times == 1:
        return row
    return row._replace(estimate=row.estimate * times, standard=row.standard * times, signed=row.signed * times)


def _averaged(row: Row, count: int) -> Row:
    if count == row.contributor.averaged:
        return row
    times = math.sqrt(row.contributor.averaged / count)
    contributor = replace(row.contributor, averaged=count)
    return row._replace(contributor=contributor, standard=row.standard * times, signed=row.signed * times)


@dataclass(frozen=True)
class Scatter:
    """What the readings show, and the row that it stands against."""

    rows: Sequence[Row]
    rival: Row | None = None

    def wins(self, times: float) -> bool:
        own = times * math.hypot(*(row.signed for row in self.rows))
        return own > (self.rival.contribution * (1 + 1e-12) if self.rival else 0)


@dataclass(frozen=True)
class PointRows:
    steady: Sequence[Row]
    resolution: frozenset[str]  # ids, among the steady rows
    scatters: Sequence[Scatter]
    restated: frozenset[str]

    def at(self, resolution: float = 1, scatter: float = 1) -> list[Row]:
        """With that share of the item's resolution and of its scatter."""
        rows = {
            row.contributor.id: scaled(row, resolution) if row.contributor.id in self.resolution else row
            for row in self.steady
        }
        for own in self.scatters:
            if own.wins(scatter):  # its first row has its rival's id
                rows |= {row.contributor.id: scaled(row, scatter) for row in own.rows}
        return list(rows.values())


@dataclass(frozen=True)
class Fitter:
    bench: Bench
    ready: ReadyBudget
    point: Placed
    runs: Sequence[Run]
    slopes: Mapping[str, Number]

    def fitted(self, rows: Sequence[Row], deviations: Sequence[Deviation]) -> PointRows:
        with blaming("resolution"):
            resolution = {row.contributor.id: row for row in self._resolution_rows(rows)}
        steady = {row.contributor.id: row for row in rows} | resolution
        if self.bench.test.series == "up-down":
            scatters = [Scatter([row]) for row in self._up_and_down()]
        else:
            steady |= {row.contributor.id: row for row in self._over_these_readings(rows)}
            scatters = list(self._scatters(list(steady.values()), deviations))
        replaced = {own.rival.contributor.id for own in scatters if own.rival and own.wins(1)}
        return PointRows(list(steady.values()), frozenset(resolution), scatters, frozenset({*resolution, *replaced}))

    def _slope(self, column: str = "") -> float:
        """From a figure of that column, or of the test's own kind, to the budget's result; all in SI."""
        if self.bench.test.reads == "model" and column:
            if not math.isfinite(slope := float(self.slopes[column])):
                raise InputError(f"The model has no slope by {column} at these readings. Check them.")
            return slope
        unit = self.ready.budget.uncertainty_unit
        return float(unit.exact_factor / self.bench.per(unit, self.point.nominal.value) / self.bench.unit.exact_factor)

    def _row(self, contributor: Contributor, estimate: float, own: Unit, slope: float) -> Row:
        wanted = self.ready.budget.uncertainty_unit
        unit, sensitivity_unit = shown_in(own, wanted)
        standard = estimate / unit.factor / contributor.own_divisor / math.sqrt(contributor.averaged)
        slope *= unit.factor / wanted.factor
        figures = (estimate / unit.factor, contributor.own_divisor, standard, slope)
        return Row(contributor, unit, *figures, sensitivity_unit, slope * standard, own)

    def _resolution_rows(self, rows: Sequence[Row]) -> Iterator[Row]:
        step, linked, has_one = self.point.resolution, set(own_resolution(self.bench)), False
        for row in rows:
            contributor = row.contributor
            if linked & self.ready.rests_on.get(contributor.id, frozenset()):
                has_one = True
                yield row  # its quantity has been set
            elif contributor.device and (contributor.category or contributor.distribution.name) == "resolution":
                has_one = True
                if step:
                    yield self._with_step(row, step.value)
                elif not self.bench.test.is_gage:
                    raise InputError(
                        "The budget needs the item's resolution. Give it in the test, or on the instrument's record."
                    )
        if step and not (has_one or self.bench.test.is_gage):
            contributor = _added("resolution", "resolution", category="resolution")
            yield self._row(contributor, step.value, step.measure.unit, self._slope())

    def _with_step(self, row: Row, step: float) -> Row:
        bench, contributor = self.bench, row.contributor
        if contributor.distribution.name != "resolution":
            raise InputError(
                f"The row {quote(contributor.source)} could hold a whole step or half of one. "
                "Revise the budget to give it the distribution “resolution”."
            )
        if not (measures_difference(row.unit, bench.unit) or is_share(row.unit)):
            raise InputError(f"The row {quote(contributor.source)} is {row.unit.describe()}, unlike the resolution.")
        in_si = float(bench.per(row.written_unit, self.point.nominal.value) * bench.unit.exact_factor)
        estimate = step / in_si * row.written_unit.factor / row.unit.factor
        if (times := times_coarser(bench, self.point, self.runs)) >= COARSER:
            # The readings belie the resolution, so it may not undercut the budget's own.
            estimate = max(estimate, min(row.estimate, estimate * float(times)))
        standard = estimate / row.divisor / math.sqrt(contributor.averaged)
        return row._replace(estimate=estimate, standard=standard, signed=row.sensitivity * standard)

    def _over_these_readings(self, rows: Sequence[Row]) -> Iterator[Row]:
        counts = {run.name: len(run.values) for run in self.runs}
        fewest = min([count for count in counts.values() if count > 1], default=1)
        for row in rows:
            contributor = row.contributor
            if contributor.category == "repeatability" and (contributor.of in counts or self._is_general(row)):
                count = counts.get(contributor.of, fewest)
                # The lab's own row only grows, where fewer readings were averaged than it assumes.
                yield _averaged(row, count if contributor.device else min(count, contributor.averaged))
            elif contributor.category == "repeatability" and self._passes_straight_through(row):
                yield _averaged(row, min(fewest, contributor.averaged))

    def _passes_straight_through(self, row: Row) -> bool:
        """Of an input that is not read by itself, but moves the result one for one, as the readings do."""
        return (
            self.bench.test.reads != "model"
            and measures_difference(row.unit, self.bench.unit)
            and math.isclose(abs(row.sensitivity), 1, rel_tol=0.01)
        )

    def _is_general(self, row: Row) -> bool:
        """Of no input, and not a figure of another kind that a sensitivity converts."""
        alike = (self.bench.unit, self.ready.budget.uncertainty_unit)
        if row.contributor.of:  # the single table has no columns to name
            return self.bench.test.undeclared and self._passes_straight_through(row)
        return any(compatible(row.unit, unit) for unit in alike)

    def _scatters(self, rows: Sequence[Row], deviations: Sequence[Deviation]) -> Iterator[Scatter]:
        rivals = sorted(
            (row for row in rows if row.contributor.category == "repeatability"),
            key=lambda row: (not row.contributor.device, -row.contribution),
        )
        general = next(filter(self._is_general, rivals), None)
        groups: dict[str, Scatter] = {}
        for run, deviation in zip(scattering(self.bench, self.runs), deviations, strict=True):
            if not deviation.value:
                continue
            rival = next((row for row in rivals if row.contributor.of == run.name), general)
            contributor = replace(
                self._of_column("repeatability", "normal", run, category="repeatability"),
                type="A",
                effect="random",
                averaged=len(run.values),
                dof=float(deviation.dof),
                note=f"s of the readings, with {deviation.dof} degree{'s' * (deviation.dof > 1)} of freedom.",
            )
            key = rival.contributor.id if rival else contributor.id
            if rival and key not in groups:
                kept = {name: getattr(rival.contributor, name) for name in ("id", "source", "larger_of", "common")}
                contributor = replace(contributor, **kept, device=rival.contributor.device)
            row = self._row(contributor, deviation.value, run.unit, self._slope(run.name))
            groups[key] = Scatter([*(groups[key].rows if key in groups else ()), row], rival)
        yield from groups.values()

    def _up_and_down(self) -> Iterator[Row]:
        used = {fact for _, fact in self.bench.test.sets}
        for run in scattering(self.bench, self.runs):
            for name in OF_THE_POINT:
                if name not in used and (width := getattr(run, name)):
                    contributor = replace(
                        self._of_column(name, "rectangular", run), note="Half the width that the readings show."
                    )
                    yield self._row(contributor, float(width) / 2 * run.unit.factor, run.unit, self._slope(run.name))

    def _of_column(self, name: str, distribution: str, run: Run, category: str = "other") -> Contributor:
        if self.bench.test.reads != "model":
            return _added(name, distribution, category)
        return replace(_added(f"{name} in {run.name}", distribution, category), of=run.name)


def _added(name: str, distribution: str, category: str) -> Contributor:
    shape = DISTRIBUTIONS[distribution]
    return Contributor(
        place=Place(), id=f"the item's {name}", source=f"The item's {name}", note="", type="B", effect="systematic",
        distribution=shape, readings=None, own_divisor=shape.divisor, averaged=1, dof=math.inf, of="", larger_of="",
        common="", device=True, category=category,
    )  # fmt: skip


def times_coarser(bench: Bench, point: Placed, runs: Sequence[Run]) -> Fraction:
    """The last digit of the item's readings, in steps of its resolution."""
    if bench.test.reads not in ("item", "both") or point.resolution is None:
        return Fraction(1)
    return Fraction(f"{float(runs[0].finest) * bench.unit.factor / point.resolution.value:.9g}")
