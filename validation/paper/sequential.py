"""The same points on the CPU engine and on the sequential one, the paper's rule as written.

Where we differ from the paper, this tells whether the fast engine is the cause.
"""

import numpy as np

from .study import Points, Study

SIZES = ["mean_cluster_size", "weighted_cluster_size"]
SHAPES = [*SIZES, "gyration_dimension", "end_to_end_dimension"]
SPANNING = [*SHAPES, "spanning_probability", "largest_cluster_fraction", "cluster_size_slope"]
#: Further apart than this, in errors, the engines differ.
LIMIT = 4.5


class SequentialCheck:
    def __init__(self, study: Study) -> None:
        def both(name: str, warmup: int, sweeps: int, **model: object) -> Points:
            shorter = study.choose(1, 4)
            return study.scan(
                f"sequential-{name}",
                engine=["cpu", "sequential"],
                disks=study.choose(1000, 500),
                warmup=warmup // shorter,
                sweeps=sweeps // shorter,
                sample_every=200,
                measure=["msd", "shapes", "fs"],
                **model,
            )

        clusters = both("clusters", 40_000, 200_000, phi=0.12, tau=study.choose([100, 900], [100]))
        # A box this small is one cell by default, but the largest percolation runs divide theirs.
        percolation = both("percolation", 15_000, 150_000, phi=0.48, tau=100, cell=12)
        topics = {
            "clusters": (clusters, [*SHAPES, "cluster_size_exponent"]),
            "dynamics": (clusters, ["diffusion", "relaxation_time"]),
            "percolation": (percolation, SPANNING),
            "passive": (both("passive", 4000, 40_000, phi=0.58, tau=0), SPANNING),
            "noise": (
                both(
                    "noise",
                    200_000,
                    150_000,
                    phi=0.31,
                    tau=study.choose([100, 900], [100]),
                    eta=0.5,
                ),
                ["acceptance", "mean_cluster_size", "largest_cluster_fraction"],
            ),
        }
        self.distances = {name: distances(*topic) for name, topic in topics.items()}

    def describe(self, topic: str) -> str:
        found = self.distances.get(topic)
        return f"{len(found)} results within {max(found):.1f} errors" if found else ""

    def faults(self) -> list[str]:
        return [
            f"the engines differ on {topic} by {max(found):.1f} errors"
            for topic, found in self.distances.items()
            if max(found) > LIMIT
        ]


def distances(points: Points, keys: list[str]) -> list[float]:
    """Between the two engines, in errors, for each result that both runs of a pair have."""
    found = []
    for tau in points.values("tau"):
        pair = [points.one(tau=tau, engine=engine) for engine in ("cpu", "sequential")]
        for key in keys:
            a, b = (point.result(key) for point in pair)
            error = float(np.hypot(a.error, b.error))
            if error > 0:
                found.append(abs(a.value - b.value) / error)
    return found
