"""The states, and the ways in which each is run."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Settings: TypeAlias = dict[str, object]
#: Warmed up and measured for long enough; left to decide for itself; or stopped far too soon.
Way: TypeAlias = Literal["fixed", "automatic", "hasty"]

SEEDS = 32
#: The quick panel pools a third as many states, so it needs this many for as sure a ratio.
QUICK_SEEDS = 96
#: The truth is the mean of this many runs, each much longer than those under test.
LONG_RUNS = 4


@dataclass(frozen=True)
class State:
    name: str
    model: Settings
    long_run: Settings
    ways: dict[Way, Settings] = field(default_factory=dict)
    quick: bool = False


def lengths(warmup: float, sweeps: float) -> Settings:
    return {"warmup": int(warmup), "sweeps": int(sweeps)}


PANEL = [
    State(
        "fluid",
        {"disks": 500, "phi": 0.3, "tau": 0},
        lengths(5e3, 2e5),
        {"fixed": lengths(1e3, 1e4), "automatic": {"precision": 0.03}},
        quick=True,
    ),
    State(
        "small clusters",
        {"disks": 1000, "phi": 0.3, "tau": 10},
        lengths(1e4, 1.5e5),
        {"fixed": lengths(3e3, 1e4), "automatic": {"precision": 0.02}, "hasty": lengths(0, 300)},
        quick=True,
    ),
    State(
        "small clusters, large",
        {"disks": 50_000, "phi": 0.12, "tau": 10},
        lengths(1e4, 2e4),
        {"automatic": {}, "hasty": lengths(0, 200)},
    ),
    State(
        "clusters",
        {"disks": 1000, "phi": 0.12, "tau": 100},
        lengths(5e4, 6e5),
        {"fixed": lengths(3e4, 5e4), "automatic": {"precision": 0.03}, "hasty": lengths(500, 5e3)},
        quick=True,
    ),
    State(
        "clusters, large",
        {"disks": 10_000, "phi": 0.12, "tau": 100},
        lengths(8e4, 2e5),
        {"automatic": {"precision": 0.015}, "hasty": lengths(500, 5e3)},
    ),
    State(
        "slow clusters",
        {"disks": 1000, "phi": 0.12, "tau": 900, "sample_every": 400},
        lengths(6e5, 4e6),
        {"automatic": {"precision": 0.03}, "hasty": lengths(27e3, 9e4)},
    ),
    State(
        "gel",
        {"disks": 1000, "phi": 0.5, "tau": 100},
        lengths(3e4, 6e5),
        {"fixed": lengths(1e4, 5e4), "automatic": {"precision": 0.03}, "hasty": lengths(0, 1e3)},
    ),
    State(
        "gel, large",
        {"disks": 10_000, "phi": 0.5, "tau": 100},
        lengths(2e4, 1e5),
        {"automatic": {"precision": 0.02}},
    ),
    State(
        "dense",
        {"disks": 1000, "phi": 0.67, "tau": 0},
        lengths(3e4, 3e5),
        {"fixed": lengths(1e4, 2e4), "automatic": {"precision": 0.03}, "hasty": lengths(0, 1e3)},
    ),
    State(
        "separating",
        {"disks": 1000, "phi": 0.31, "tau": 900, "eta": 0.5, "sample_every": 400},
        lengths(3e5, 3e5),
        {"hasty": lengths(1e4, 4e4)},
    ),
]
