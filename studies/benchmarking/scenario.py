"""One experiment with a known answer: a process, a design and a question."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ..._runtime.checks import InputError, check_float, check_int
from ...estimators.estimands import Estimand, Mean, Quantile, Ratio, ShareAbove, TimeAverage
from ...estimators.runs import Layout, Runs
from ...processes import Process
from ...processes.base import columns, paths, require_plain
from ...processes.streams import Streams
from ...processes.systems import Systems

MAX_RUN_LENGTH = 10**7  # one replication must fit in memory several times over
MAX_RUNS = 10_000  # each run is drawn by a call of its own
# A system adds this many values to the default cap for each unit of σ²/δ², and 4 units at least.
# That is some fifty times what Rinott's procedure needs.
CAP_PER_VARIANCE, MIN_CAP_VARIANCE = 1250, 4
_PILOT_SIZE = 64  # the cap is so generous that a rough variance will do


@dataclass(frozen=True)
class Scenario:
    """Output of a process, and what to estimate from it.

    The question is the mean, unless `quantile` or `above` is given. For a state log it is
    weighted by time, and for a process of pairs it is the ratio of totals.

    Parameters
    ----------
    process : Process
        It must know the truth that is asked for.
    n : int
        The length of each run. Leave it out if `runs` lists the lengths. For a sequential
        procedure it is the cap. For selection it is the cap on all systems together, by default
        5,000 values for each, and more for one whose σ exceeds 2δ.
    label : str, optional
        Names the process, and with the seed fixes the random streams.
    precision : float, optional
        The relative precision that a sequential procedure is asked for.
    quantile : float, optional
        Estimate this quantile.
    above : float, optional
        Estimate the proportion of values, or of time, strictly above this.
    runs : int or sequence of int, optional
        The number of independent runs, or the length of each.
    independent : bool, optional
        The n values are replications, for the methods that assume so.
    display_label : str, optional
        Stands for `label` in figures and tables, and changes no number.
    delta : float, optional
        The indifference zone of a selection procedure. The process must then be `Systems`.
    height : float, optional
        The size of the process's initial transient. Scenarios that differ only in it form a power
        curve, if they have one `label`.
    stationary : Process, optional
        For a bias test: the same model without its transient, which may be `process` itself.
        It is needed unless the process knows that. A `CustomProcess` is taken to have no transient.

    Examples
    --------
    >>> from simcover.processes import MM1
    >>> from simcover.studies.benchmarking import Scenario
    >>> Scenario(MM1(0.9), 2000, runs=5, quantile=0.95, label="queue").display_name
    'queue, 0.95-quantile, 5 runs, n = 2,000'
    """

    process: Process
    n: int = 0
    _: KW_ONLY
    label: str = ""
    precision: float | None = None
    quantile: float | None = None
    above: float | None = None
    runs: int | Sequence[int] = 1
    independent: bool = False
    display_label: str = ""
    delta: float | None = None
    height: float | None = None
    stationary: Process | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.process, Process):
            wanted = "Systems([...])" if self.delta else "a CustomProcess"
            raise InputError(f"a scenario needs a Process, such as {wanted}, not {self.process!r}")
        object.__setattr__(self, "label", self.label or repr(self.process))
        self._check_selection()
        self._check_lengths()
        self._check_question()
        if self.height is not None:
            check_float("height", self.height)
        if self.stationary is not None:
            require_plain(self.stationary, "stationary")

    def _check_selection(self) -> None:
        if isinstance(self.process, Systems) != (self.delta is not None):
            raise InputError("a scenario for selection needs both Systems and delta=")
        if self.delta is None:
            return
        check_float("delta", self.delta, above=0)
        if self.runs != 1 or (self.precision, self.quantile, self.above) != (None, None, None):
            raise InputError("selection is of the largest mean: give only n= and delta=")
        if self.n == 0:
            object.__setattr__(self, "n", _default_cap(self.systems, self.delta))

    def _check_lengths(self) -> None:
        if np.ndim(self.runs) == 0:
            if self.n == 0:
                raise InputError("a scenario needs n=, or a list of lengths as runs=")
            runs = check_int("runs", self.runs, 1, MAX_RUNS)
            n = check_int("a scenario's n", self.n, 2, MAX_RUN_LENGTH)
        else:
            listed = np.asarray(self.runs).tolist()
            check_int("the number of runs", len(listed), 2, MAX_RUNS)
            runs = tuple(
                check_int("a run's length", length, 2, MAX_RUN_LENGTH) for length in listed
            )
            n = max(runs)
            if self.n not in (0, n):
                raise InputError("runs= lists the lengths, so leave out n=")
            if min(runs) == n:
                runs = len(runs)
        object.__setattr__(self, "runs", runs)
        object.__setattr__(self, "n", n)
        check_int("the length of all runs together", self.size, 2, MAX_RUN_LENGTH)

    def _check_question(self) -> None:
        if [self.quantile is not None, self.above is not None, self.process.paired].count(True) > 1:
            raise InputError("a scenario asks for one thing: a quantile, a proportion or a ratio")
        if self.independent and (self.runs != 1 or self.process.timed):
            raise InputError("independent values come neither in several runs nor as a state log")
        estimand = self.estimand
        if self.precision is not None:
            check_float("precision", self.precision, above=0, below=1)
            if not estimand.is_plain_mean or self.runs != 1:
                raise InputError("a precision can be asked only for the plain mean of one run")

    @property
    def estimand(self) -> Estimand:
        """The quantity to estimate."""
        if self.quantile is not None:
            return Quantile(self.quantile)
        if self.above is not None:
            return ShareAbove(self.above)
        if self.process.paired:
            return Ratio()
        return TimeAverage() if self.process.timed else Mean()

    @property
    def truth(self) -> float:
        """The exact answer."""
        return self.estimand.truth(self.process)

    @property
    def systems(self) -> Systems:
        """The process of a scenario for selection."""
        if not isinstance(self.process, Systems):
            raise InputError(f"{self.label} is not a set of systems")
        return self.process

    @property
    def layout(self) -> Layout:
        """Whether methods are given replications, one run or several."""
        if self.independent:
            return Layout.REPLICATIONS
        return Layout.ONE_RUN if self.runs == 1 else Layout.SEVERAL_RUNS

    @property
    def timed(self) -> bool:
        """Whether methods are given times beside the values."""
        return self.process.timed

    @property
    def lengths(self) -> tuple[int, ...]:
        """The length of each path that is drawn."""
        return (self.n,) * self.runs if isinstance(self.runs, int) else tuple(self.runs)

    @property
    def size(self) -> int:
        """The number of values in all."""
        return sum(self.lengths)

    @property
    def name(self) -> str:
        """With the seed, it fixes the scenario's random streams."""
        words = [self.label]
        if self.quantile is not None:
            words.append(f"quantile={self.quantile:.15g}")
        if self.above is not None:
            words.append(f"above={self.above:.15g}")
        if self.height is not None:
            words.append(f"height={self.height:g}")
        if self.delta:
            words.append(f"k={len(self.systems)} delta={self.delta:g}")
        elif self.precision:
            words.append(f"precision={self.precision:g}")
        elif self.runs == 1:
            words.append(f"n={self.n}")
        elif isinstance(self.runs, int):
            words.append(f"runs={self.runs} n={self.n}")
        else:
            words.append("n=" + "+".join(map(str, self.runs)))
        return " ".join(words)

    @property
    def display_name(self) -> str:
        """For figures and tables, as plain text."""
        parts = [group_name(self)]
        if self.runs != 1:
            parts.append(f"{len(self.lengths)} runs")
        if self.height is not None:
            parts.append(f"height {self.height:g}".replace("-", "\N{MINUS SIGN}"))
        if self.delta:
            parts.append(f"{len(self.systems)} systems")
        elif self.precision:
            parts.append(f"precision {self.precision:g}")
        elif min(self.lengths) < self.n:
            parts.append(f"n = {min(self.lengths):,} to {self.n:,}")
        else:
            parts.append(f"n = {self.n:,}")
        return ", ".join(parts)

    def draw(self, streams: Streams) -> Runs:
        """The output that methods are given.

        Parameters
        ----------
        streams : Streams
            One for each replication of the experiment.

        Returns
        -------
        Runs
            Its arrays have a row for each replication.
        """
        if self.runs == 1:
            values, times, denominators = columns(self.process, streams, self.n)
        else:
            each_run = [
                columns(self.process, streams.child(f"run {index}"), length)
                for index, length in enumerate(self.lengths)
            ]
            values, times, denominators = (
                None if parts[0] is None else np.concatenate(parts, axis=1)
                for parts in zip(*each_run, strict=True)
            )
        assert values is not None
        lengths = np.ones(self.n, np.int64) if self.independent else np.array(self.lengths)
        return Runs(values, lengths, times, denominators)


def _default_cap(systems: Systems, delta: float) -> int:
    variances = np.array([_variance(process) for process in systems.processes])
    units = np.maximum(MIN_CAP_VARIANCE, variances / delta / delta)
    return round(min(CAP_PER_VARIANCE * units.sum(), MAX_RUN_LENGTH))


def _variance(process: Process) -> float:
    """Return the variance of independent values; if it is not known, that of a fixed pilot."""
    try:
        return process.variance_parameter
    except InputError:
        return float(paths(process, Streams.of(1, 0, "pilot"), _PILOT_SIZE).var())


def group_name(scenario: Scenario) -> str:
    """Describe the process and estimand, which the scenarios of one panel have in common."""
    process = scenario.display_label or scenario.label
    if not scenario.estimand.parameters:
        return process
    return f"{process}, {scenario.estimand.words}"
