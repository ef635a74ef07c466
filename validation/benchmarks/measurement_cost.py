"""The time and the memory of each measurement, for a frame of a million disks on one thread.

Each is `analyze` of two frames, following every disk, in a dilute and in a dense state. The time is
the best of three, less that of reading the file, for one frame or for the pair. The memory is the
peak of the whole process.
"""

import os
import subprocess
import tempfile
import time

from common import COMMAND, MELTING, STATES, activedisks

OF_ONE_FRAME = [
    "clusters",
    "shapes",
    "sq",
    "gr",
    "density",
    "psi6",
    "g6",
    "voronoi",
    "fluctuations",
]
OF_A_PAIR = ["msd", "fs", "vanhove", "cage", "overlap", "flow"]


def analyze(folder: str, name: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    line = [COMMAND, "analyze", f"{folder}/trajectory.gsd", f"--out={folder}/out", "--overwrite"]
    line += [f"--measure={name}", "--tracers=1e6", "--threads=1"]
    began = time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{' '.join(line)} failed")
    return time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    for (phi, tau), init in ((STATES[0], "random"), (MELTING, "lattice")):
        with tempfile.TemporaryDirectory() as folder:
            lengths = {"warmup": 1000, "sweeps": 10, "trajectory_every": 10}
            model = {"disks": 10**6, "phi": phi, "tau": tau, "init": init}
            activedisks("run", measure="none", out=folder, **model, **lengths)
            best = {
                name: min(analyze(folder, name) for _ in range(3))
                for name in ("none", *OF_ONE_FRAME, *OF_A_PAIR)
            }
        print(f"phi = {phi}, tau = {tau}")
        for name, (seconds, megabytes) in best.items():
            each = (seconds - best["none"][0]) / (2 if name in OF_ONE_FRAME else 1)
            print(f"  {name:14}{each:6.2f} s{megabytes:6.0f} MB")


if __name__ == "__main__":
    main()
