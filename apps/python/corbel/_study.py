"""Many solves of one model, stored in a folder."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Unpack

from numpy.typing import ArrayLike

from corbel import _display
from corbel._arrays import flat
from corbel._errors import Diagnostic, here
from corbel._library import core
from corbel._model import File, Model, as_model, wrap
from corbel._options import Options, override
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


@dataclass(frozen=True, eq=False)
class Samples:
    """`count` points. Each parameter is drawn from an `Interval`, or from a list of values."""

    count: int
    factors: Mapping[str, Interval | ArrayLike]
    method: Literal["latin-hypercube", "sobol"] = "latin-hypercube"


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
            if samples.method not in ("latin-hypercube", "sobol"):
                raise ValueError(f"'{samples.method}' is neither 'latin-hypercube' nor 'sobol'")
            study.set_samples(samples.method == "sobol", samples.count, _factors(samples.factors))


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
class StudyResult(Progress):
    """What `folder` holds, beside results.csv and report.html.

    Attributes:
        statuses: How many cases ended in each way.
        best: The optimal case with the best objective, if there is one.
    """

    folder: Path
    statuses: dict[Status, int]
    best: Case | None
    notes: list[Diagnostic]

    def _repr_html_(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.statuses.items())
        lines = [f"{self.finished} of {self.cases} cases in {self.folder}: {counts}."]
        if self.best is None:
            return _display.page("Study", lines, [])
        lines.append(f"The best is case {self.best.number}, with {self.best.objective:.7g}.")
        best = _display.table("Best case", {"Value": self.best.values})
        return _display.page("Study", lines, [best])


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
    return unless(error, StudyResult(folder=Path(folder), **fields))


def _factors(factors: Mapping[str, Interval | ArrayLike] | None) -> list[core.Factor]:
    return [] if factors is None else [_factor(*factor) for factor in factors.items()]


def _factor(parameter: str, values: Interval | ArrayLike) -> core.Factor:
    if isinstance(values, Interval):
        span = (values.first, values.last, values.steps, values.logarithmic)
        return core.Factor(parameter, [], *span, here())
    if flat(values).size == 0:
        raise ValueError(f"'{parameter}' has no values")
    return core.Factor(parameter, flat(values).tolist(), 0, 0, 0, False, here())
