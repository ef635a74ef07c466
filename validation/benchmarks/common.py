"""What the benchmark scripts share. They need the activedisks command."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

COMMAND = os.environ.get("ACTIVEDISKS", str(Path(__file__).parents[2] / "build/activedisks"))
#: φ and τ of the clustered states that the figures are quoted for.
STATES = [(0.12, 100), (0.5, 100), (0.31, 900)]
#: Equilibrium melting, where other programs for hard disks are at home.
MELTING = (0.7, 0)
#: With these options, the last clustered state separates into a drop and a gas.
SEPARATED = {"eta": 0.5, "disks": 1000, "warmup": 500_000}
#: A slab across the box, and its gas.
SLABS = [{"phi": phi, "tau": 900, "eta": 0.5, "init": "slab"} for phi in (0.31, 0.12)]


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
