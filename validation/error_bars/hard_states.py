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
HELD_OUT = [
    HardState(
        "soft solid",
        {"disks": 418, "phi": 0.73, "tau": 0, "measure": STATIC},
        ("lattice", "compress", "slab"),
        PRESSURE,
        (5e4, 3e5),
        ordinary=("lattice",),
    ),
    HardState(
        "near freezing",
        {"disks": 400, "phi": 0.7, "tau": 0, "measure": STATIC},
        ("compress", "lattice", "slab"),
        PRESSURE,
        (1e5, 8e5),
    ),
    HardState(
        "supercooled",
        TWO_SIZES | {"disks": 250, "phi": 0.78, "fraction_b": 0.35, "diameter_b": 1.5},
        ("compress", "random"),
        PRESSURE,
        (3e5, 1e6),
    ),
    HardState(
        "active glass",
        TWO_SIZES | {"disks": 300, "phi": 0.78, "tau": 10, "measure": "clusters,psi6"},
        ("compress", "random"),
        {"until": "acceptance", "precision": 0.02},
        (2e5, 8e5),
    ),
    HardState(
        "active and passive",
        {"disks": 500, "phi": 0.35, "tau": 30, "tau_b": 0, "fraction_b": 0.5, "diameter_b": 1.3},
        EVERY_START,
        ROUGH,
        (6e4, 4e5),
        ordinary=EVERY_START,
    ),
    HardState(
        "tall slab",
        {"disks": 600, "phi": 0.25, "tau": 20, "aspect": 0.2, "measure": "msd,clusters,profile"},
        EVERY_START,
        ROUGH,
        (1e5, 4e5),
        ordinary=("random", "lattice"),
    ),
    HardState(
        "coexistence",
        {"disks": 500, "phi": 0.45, "tau": 600, "eta": 1, "aspect": 2}
        | {"measure": "clusters,profile", "sample_every": 300},
        ("slab", "random", "lattice"),
        {"until": "acceptance", "precision": 0.03},
        (4e5, 1.6e6),
    ),
    HardState(
        "noisy and dense",
        {"disks": 300, "phi": 0.55, "tau": 50, "eta": 2, "noise_share": 0.2},
        EVERY_START,
        ROUGH,
        (5e4, 5e5),
        ordinary=EVERY_START,
    ),
    HardState(
        "dilute and active",
        {"disks": 400, "phi": 0.01, "tau": 30},
        EVERY_START,
        ROUGH,
        (1e5, 4e5),
        ordinary=("random", "lattice"),
    ),
]
