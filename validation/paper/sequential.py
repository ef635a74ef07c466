"""The same states on the CPU engine and on the sequential one, the paper's rule as written.

Where we differ from the paper, this tells whether the fast engine is the cause.
"""

import numpy as np

from . import scans
from .claims import Claim
from .replicas import alike
from .study import Points, Study

KEYS = [
    "acceptance",
    "mean_cluster_size",
    "weighted_cluster_size",
    "largest_cluster_fraction",
    "spanning_probability",
    "cluster_size_slope",
    "gyration_dimension",
    "end_to_end_dimension",
    "diffusion",
    "relaxation_time",
]


def compare(points: Points) -> Claim:
    cpu, sequential = (
        np.array([[point.result(key).value for key in KEYS] for point in points.where(engine=name)])
        for name in ("cpu", "sequential")
    )
    text = "CPU against sequential engine at φ = {phi:.2g}, τ = {tau:g}, η = {eta:g}"
    return alike(text.format(**points.all[0].parameters), cpu, sequential)


def check(study: Study) -> list[Claim]:
    return [compare(points) for points in scans.both_engines(study)]
