"""States that can look steady when they are not, each with every start that applies to it."""

from dataclasses import dataclass

from .panel import Settings, lengths

SEEDS = 12
#: The truth is the mean of this many long runs, which is enough for their scatter to give an error.
LONG_RUNS = 5


@dataclass(frozen=True)
class HardState:
    name: str
    model: Settings
    #: The truth comes from the first.
    starts: tuple[str, ...]
    #: What a run that decides for itself waits for.
    stopping: Settings
    long_run: tuple[float, float]
    #: The starts from which it settles well within the caps, so that a warning is a false alarm.
    ordinary: tuple[str, ...] = ()

    @property
    def ways(self) -> dict[str, Settings]:
        """The fixed lengths are about as short as can pass for steady, where errors fail most."""
        warmup, sweeps = self.long_run
        return {"automatic": self.stopping, "fixed": lengths(warmup / 5, sweeps / 10)}


EVERY_START = ("random", "lattice", "slab")
STATIC = "clusters,pressure,psi6"
TWO_SIZES: Settings = {"tau": 0, "fraction_b": 0.5, "diameter_b": 1.4, "measure": STATIC}
PRESSURE: Settings = {"until": "pressure", "precision": 0.01}
ROUGH: Settings = {"until": "acceptance,mean_cluster_size", "precision": 0.03}

#: The rule was made with these in view.
TUNING = [
    HardState(
        "crystal",
        {"disks": 224, "phi": 0.76, "tau": 0, "measure": STATIC},
        ("lattice", "compress"),
        PRESSURE,
        (2e4, 3e5),
        ordinary=("lattice",),
    ),
    HardState(
        "melting",
        {"disks": 1024, "phi": 0.68, "tau": 0, "measure": STATIC},
        EVERY_START,
        PRESSURE,
        (4e4, 2e5),
        ordinary=EVERY_START,
    ),
    HardState(
        "glass",
        TWO_SIZES | {"disks": 200, "phi": 0.8},
        ("compress", "random"),
        PRESSURE,
        (5e5, 1e6),
    ),
    HardState(
        "dense mixture",
        TWO_SIZES | {"disks": 400, "phi": 0.74},
        ("compress", "random", "slab"),
        PRESSURE,
        (5e4, 3e5),
        ordinary=("compress", "random", "slab"),
    ),
    HardState(
        "dissolving slab",
        {"disks": 600, "phi": 0.5, "tau": 100, "aspect": 8, "measure": "clusters,profile"},
        EVERY_START,
        ROUGH,
        (1e5, 6e5),
        ordinary=("random", "lattice"),
    ),
    HardState(
        "true slab",
        {"disks": 600, "phi": 0.4, "tau": 400, "eta": 0.5, "aspect": 3}
        | {"measure": "clusters,profile", "sample_every": 200},
        ("slab", "random", "lattice"),
        {"until": "acceptance", "precision": 0.03},
        (3e5, 1.2e6),
    ),
    HardState(
        "noisy",
        {"disks": 400, "phi": 0.3, "tau": 10, "eta": 0.3, "noise_share": 0.9},
        EVERY_START,
        ROUGH,
        (3e4, 3e5),
        ordinary=EVERY_START,
    ),
    HardState(
        "dilute",
        {"disks": 300, "phi": 0.005, "tau": 0, "measure": "clusters,pressure"},
        EVERY_START,
        PRESSURE,
        (2e5, 1e6),
        ordinary=("random", "lattice"),
    ),
]

#: These were chosen after the rule was fixed. If it is changed to suit them, they join the above.
HELD_OUT: list[HardState] = []
