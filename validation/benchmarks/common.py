"""What the benchmark scripts share. They need NumPy, and the activedisks command."""

import json
import math
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

COMMAND = os.environ.get("ACTIVEDISKS", str(Path(__file__).parents[2] / "build/activedisks"))
#: φ and τ of the states that the figures are quoted for.
STATES = [(0.12, 100), (0.5, 100), (0.31, 900)]
#: With these options, the last of them separates into a drop and a gas.
SEPARATED = {"eta": 0.5, "disks": 1000, "warmup": 500_000}


def activedisks(*words: object, **options: object) -> None:
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    line = [COMMAND, *map(str, words), *flags]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(done.stderr)


def bench(**options: object) -> list[dict[str, Any]]:
    """The rows of `activedisks bench`, but for free disks."""
    with tempfile.TemporaryDirectory() as folder:
        activedisks("bench", out=f"{folder}/bench.json", **options)
        rows = json.loads(Path(folder, "bench.json").read_text())["rows"]
    return [row for row in rows if row["phi"] > 0]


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
        activedisks("run", phi=phi, tau=tau, out=folder, **options)
        activedisks("export", folder, f"{folder}/disks.csv")
        table = np.genfromtxt(f"{folder}/disks.csv", delimiter=",", names=True)
    positions = np.column_stack([table["x"], table["y"]])
    return Disks(table["box"][0], positions, np.column_stack([table["step_x"], table["step_y"]]))
