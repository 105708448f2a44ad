"""Many solves of one model, stored in a folder."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Unpack

from numpy.typing import ArrayLike

from corbel import _display
from corbel._arrays import flat
from corbel._errors import Diagnostic, here
from corbel._library import core
from corbel._model import File, Model, as_model, wrap
from corbel._options import Options, native_start, override
from corbel._result import Status
from corbel._solve import unless
from corbel._values import Values


@dataclass(frozen=True)
class Interval:
    """Where a parameter varies. In a grid, it gives `steps` values, its two ends among them."""

    first: float
    last: float
    steps: int = 0
    logarithmic: bool = False


@dataclass(frozen=True)
class Distribution:
    """By the mean and standard deviation of the parameter itself, never of its logarithm.
    Gumbel's is that of the largest value, and Weibull's starts at 0."""

    name: Literal["normal", "lognormal", "weibull", "gumbel"]
    mean: float
    deviation: float


@dataclass(frozen=True, eq=False)
class Samples:
    """`count` points. Each parameter is drawn from a `Distribution`, an `Interval` or a list."""

    count: int
    factors: Mapping[str, Distribution | Interval | ArrayLike]
    method: Literal["latin-hypercube", "sobol", "random"] = "latin-hypercube"


class Study:
    """The cases are every combination of a row of the table, a sample, a point of the grid and
    a start; the later of these varies faster.

    Args:
        model: A `Model`, or a file that `load` reads.
        table: Columns of equal length, by parameter: case by case, the values that go together.
        grid: For each parameter, its values or an `Interval`.
        starts: The first is the model's own; the others are drawn between the bounds.
        seed: For the samples and the starts.
        record: The variables and outputs that get a column. By default, up to 50 variables.
        mode: "analyze" evaluates one design in every case, and records outputs by default.
        design: That design, or else every solve's start: values by path, or a result's file.
    """

    def __init__(
        self,
        model: Model | File,
        *,
        title: str | None = None,
        table: Mapping[str, ArrayLike] | None = None,
        samples: Samples | None = None,
        grid: Mapping[str, Interval | ArrayLike] | None = None,
        starts: int = 1,
        seed: int = 0,
        record: Iterable[str] | None = None,
        mode: Literal["solve", "analyze"] = "solve",
        design: Mapping[str, float] | File | None = None,
    ) -> None:
        self._model = as_model(model)
        self._native = study = core.Study(self._model._native)
        study.where = here()
        study.title = self._model.title if title is None else title
        study.table = _factors(table)
        study.grid = _factors(grid)
        study.starts = starts
        study.seed = seed
        if record is not None:
            study.record = [record] if isinstance(record, str) else list(record)
        if samples is not None:
            method = _position(samples.method, ["latin-hypercube", "sobol", "random"])
            study.set_samples(method, samples.count, _factors(samples.factors))
        study.set_mode(_position(mode, ["solve", "analyze"]))
        if design is not None:
            study.set_design(native_start(design))


@dataclass(frozen=True)
class Progress:
    """How many of the `cases` are `finished`. Of these, `resumed` are from an earlier run."""

    cases: int
    finished: int
    resumed: int
    seconds: float


@dataclass(frozen=True)
class Case:
    """A row of results.csv: its number from 1, and the varied and the recorded values."""

    number: int
    objective: float
    values: Values


@dataclass(frozen=True)
class Scatter:
    """How the objective or a recorded value is distributed over the samples.

    Attributes:
        percentiles: At 1, 5, 25, 50, 75, 95 and 99 per cent.
        shares: By parameter, the share of the variance that it explains alone.
    """

    mean: float
    deviation: float
    percentiles: dict[int, float]
    shares: Values


@dataclass(frozen=True)
class Risk:
    """A probability of failure, which lies from `lower` to `upper` with 95 % confidence."""

    failures: int
    probability: float
    lower: float
    upper: float


@dataclass(frozen=True)
class StudyResult(Progress):
    """What `folder` holds, beside results.csv and report.html.

    Attributes:
        statuses: How many cases ended in each way.
        best: The optimal case with the best objective, if there is one.
        feasible: The analysed cases that meet every limit. These have no status.
        scatter: By name, where samples alone vary, and are analysed or have a distribution.
        risks: Where they are analysed: by limit, the likeliest first. "" stands for any limit.
    """

    folder: Path
    statuses: dict[Status, int]
    best: Case | None
    notes: list[Diagnostic]
    feasible: int = 0
    scatter: dict[str, Scatter] = field(default_factory=dict)
    risks: dict[str, Risk] = field(default_factory=dict)

    def _repr_html_(self) -> str:
        outcomes = [("feasible", self.feasible), *self.statuses.items()]
        counts = ", ".join(f"{count} {status}" for status, count in outcomes if count)
        lines = [f"{self.finished} of {self.cases} cases in {self.folder}: {counts}."]
        limits = [limit or "Any limit" for limit in self.risks]
        tables = [
            _display.columns("Failure", limits, _cells(self.risks, "probability lower upper")),
            _display.columns("Value", list(self.scatter), _cells(self.scatter, "mean deviation")),
        ]
        if self.best is not None:
            lines.append(f"The best is case {self.best.number}, with {self.best.objective:.7g}.")
            tables.append(_display.table("Best case", {"Value": self.best.values}))
        return _display.page("Study", lines, tables)


def _cells(rows: Mapping[str, object], names: str) -> dict[str, list[float]]:
    return {name.title(): [getattr(row, name) for row in rows.values()] for name in names.split()}


def load_study(file: File) -> Study:
    """Reads a study file and its model."""
    native = core.load_study(file)
    study = Study(wrap(native.model))
    study._native = native
    return study


def run_study(
    study: Study | File,
    folder: File,
    *,
    observer: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], object] | None = None,
    mpi: bool = False,
    retry_failed: bool = False,
    **options: Unpack[Options],
) -> StudyResult:
    """Solves, in parallel, the cases that `folder` does not hold yet.

    Each case is stored as it ends, so the same call resumes after Ctrl-C or an exception.

    Args:
        study: A `Study`, or a study file.
        observer: Called about ten times a second.
        should_stop: Polled. Once it is true, the study ends with the cases finished so far.
        mpi: If an MPI launcher started Python, whether its ranks share the cases.
        retry_failed: Whether the stored cases that ended "evaluation_failed" are solved again.
        options: For every solve; see `Options`.
    """

    def observe(fields: dict[str, Any]) -> None:
        if observer is not None:
            observer(Progress(**fields))

    study = study if isinstance(study, Study) else load_study(study)
    settings = override(study._native.options, options)
    study._native.retry_failed = retry_failed
    fields, error = study._native.run(settings, folder, mpi, observe, should_stop)
    if fields["best"] is not None:
        number, objective, values = fields["best"]
        fields["best"] = Case(number, objective, Values(values))
    fields["notes"] = [Diagnostic(*note) for note in fields["notes"]]
    fields["risks"] = {limit: Risk(*figures) for limit, *figures in fields["risks"]}
    fields["scatter"] = {
        name: Scatter(mean, deviation, percentiles, Values(shares))
        for name, mean, deviation, percentiles, shares in fields["scatter"]
    }
    return unless(error, StudyResult(folder=Path(folder), **fields))


def _position(name: str, known: list[str]) -> int:
    if name not in known:
        raise ValueError(f"'{name}' is none of {', '.join(known)}")
    return known.index(name)


def _factors(factors: Mapping[str, Any] | None) -> list[core.Factor]:
    return [] if factors is None else [_factor(*factor) for factor in factors.items()]


def _factor(parameter: str, values: Distribution | Interval | ArrayLike) -> core.Factor:
    if isinstance(values, Distribution):
        factor = core.Factor(parameter, [], 0, 0, 0, False, here())
        kind = 1 + _position(values.name, ["normal", "lognormal", "weibull", "gumbel"])
        factor.distribute(kind, values.mean, values.deviation)
        return factor
    if isinstance(values, Interval):
        span = (values.first, values.last, values.steps, values.logarithmic)
        return core.Factor(parameter, [], *span, here())
    if flat(values).size == 0:
        raise ValueError(f"'{parameter}' has no values")
    return core.Factor(parameter, flat(values).tolist(), 0, 0, 0, False, here())
