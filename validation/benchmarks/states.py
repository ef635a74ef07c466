"""Steady states to time other programs on. They need NumPy."""

import math
import tempfile
from typing import Any, NamedTuple

import numpy as np
from common import activedisks
from numpy.typing import NDArray


class Disks(NamedTuple):
    box: float
    positions: NDArray[Any]
    #: Without them, clusters fall apart for a time τ.
    steps: NDArray[Any]

    def tiled(self, at_least: float) -> "Disks":
        """Enough copies, side by side, for that many disks. They come in random order."""
        copies = math.ceil(math.sqrt(at_least / len(self.positions)))
        offsets = self.box * np.indices((copies, copies)).reshape(2, -1).T
        positions = (offsets[:, None, :] + self.positions).reshape(-1, 2)
        order = np.random.default_rng(1).permutation(len(positions))
        return Disks(self.box * copies, positions[order], self.steps[order % len(self.steps)])


def steady_disks(phi: float, tau: float, **more: object) -> Disks:
    """10000 disks after 20 τ, unless `more` says otherwise."""
    with tempfile.TemporaryDirectory() as folder:
        options = {"disks": 10_000, "warmup": 1000 + int(20 * tau), "sweeps": 0} | more
        options["init"] = "lattice" if phi > 0.68 else "random"
        activedisks("run", phi=phi, tau=tau, out=folder, **options)
        activedisks("export", folder, f"{folder}/disks.csv")
        table = np.genfromtxt(f"{folder}/disks.csv", delimiter=",", names=True)
    positions = np.column_stack([table["x"], table["y"]])
    return Disks(table["box"][0], positions, np.column_stack([table["step_x"], table["step_y"]]))
