"""Whether the results of the runs that are steady and unwarned can be trusted, in hard states."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from activedisks import Results, Table

from .hard_states import LONG_RUNS, SEEDS, HardState
from .panel import lengths
from .runs import replicas
from .tables import Target, markdown
from .tally import MEANS, Array, estimates
from .warning_kinds import KINDS, counts_by_kind

#: All but the fits, whose truth depends on the length of the run.
KEYS = (
    *MEANS,
    *("largest_cluster_fraction", "wrapping_probability", "diffusion_a", "diffusion_b"),
    *("psi6_local", "psi6_global", "dense_phi", "dilute_phi"),
)


@dataclass(frozen=True)
class Trial:
    """The runs of one state, from one start and in one way."""

    state: HardState
    start: str
    way: str
    runs: list[Results]
    #: The row of the long runs' scan.
    truth: Table

    @cached_property
    def trusted(self) -> list[Results]:
        return [run for run in self.runs if run.steady and not run.warnings]

    def distances_of(self, key: str) -> Array:
        """From the truth, in errors. A result that the long runs lack is infinitely far out."""
        if not self.trusted or key not in self.truth:
            return np.empty(0)
        values, errors = estimates(self.trusted, key)
        truth, doubt = self.truth[key][0], np.nan_to_num(self.truth[f"{key}_error"][0])
        distances = (values - truth) / np.hypot(errors, doubt)
        return np.asarray(np.nan_to_num(distances, nan=np.inf, posinf=np.inf)[np.isfinite(errors)])

    @cached_property
    def distances(self) -> Array:
        return np.concatenate([np.abs(self.distances_of(key)) for key in KEYS])


def trials_of(state: HardState, out: Path) -> list[Trial]:
    name = state.name.replace(" ", "-")
    long_run = state.model | lengths(*state.long_run) | {"init": state.starts[0]}
    truth = replicas(out / f"{name}-long", long_run, LONG_RUNS).table
    plans = [(start, way) for start in state.starts for way in state.ways]
    return [
        Trial(
            state,
            start,
            way,
            replicas(
                out / f"{name}-{start}-{way}",
                state.model | state.ways[way] | {"init": start, "seed": seed},
                SEEDS,
            ).runs(),
            truth,
        )
        for seed, (start, way) in enumerate(plans, start=2)
    ]


def _counts(trials: list[Trial]) -> list[object]:
    runs = [run for trial in trials for run in trial.runs]
    distances = np.concatenate([trial.distances for trial in trials])
    return [
        len(runs),
        *counts_by_kind(runs),
        sum(len(trial.trusted) for trial in trials),
        distances.size,
        f"{np.mean(distances <= 2):.0%}" if distances.size else "",
        np.sum(distances > 5),
    ]


COUNTS = ["Runs", *map(str.title, KINDS), "Trusted", "Results", "Within 2 errors", "Over 5"]


def by_state(trials: list[Trial]) -> str:
    names = dict.fromkeys(trial.state.name for trial in trials)
    rows = ([name, *_counts([t for t in trials if t.state.name == name])] for name in names)
    return markdown(["State", *COUNTS], rows)


def by_trial(trials: list[Trial]) -> str:
    def far_out(trial: Trial) -> str:
        return ", ".join(key for key in KEYS if np.any(abs(trial.distances_of(key)) > 5))

    rows = ([t.state.name, t.start, t.way, *_counts([t]), far_out(t)] for t in trials)
    return markdown(["State", "Start", "Run", *COUNTS, "In"], rows)


def trust_targets(trials: list[Trial], which: str) -> list[Target]:
    distances = np.concatenate([trial.distances for trial in trials])
    far, near = np.sum(distances > 5), np.mean(distances <= 2)
    alarms = [
        bool(run.warnings)
        for trial in trials
        if trial.start in trial.state.ordinary and trial.way == "automatic"
        for run in trial.runs
    ]
    return [
        Target(
            f"{which}: trusted results over five errors out",
            "under 1 in 200",
            f"{far} of {distances.size}",
            bool(200 * far < distances.size),
        ),
        Target(f"{which}: within two errors", "88% or more", f"{near:.1%}", bool(near >= 0.88)),
        Target(
            f"{which}: ordinary runs that warn",
            "at most 1 in 20",
            f"{sum(alarms)} of {len(alarms)}",
            20 * sum(alarms) <= len(alarms),
        ),
    ]
