"""Trials per second on one core, beside HOOMD-blue's hard-disk Monte Carlo on the same states.

Run it with a Python that has HOOMD-blue 4 or later. HOOMD-blue has no persistent steps, so only
τ = 0 is like for like, and its clusters spread out again. It is timed over its first sweeps, after
it has sorted the disks in memory.
"""

import argparse
import time
from typing import Any

from common import MELTING, STATES, bench
from numpy.typing import NDArray
from states import steady_disks

try:
    import hoomd
except ImportError:
    raise SystemExit("HOOMD-blue is not installed for this Python.") from None


def hoomd_rate(box: float, positions: NDArray[Any], seconds: float) -> float:
    snapshot = hoomd.Snapshot()
    snapshot.configuration.box = [box, box, 0, 0, 0, 0]
    snapshot.particles.N = len(positions)
    snapshot.particles.types = ["disk"]
    snapshot.particles.position[:, :2] = positions - box / 2

    simulation = hoomd.Simulation(device=hoomd.device.CPU(), seed=1)
    simulation.create_state_from_snapshot(snapshot)
    # nselect is HOOMD-blue's default, which shares each rebuild of its tree among four sweeps.
    integrator = hoomd.hpmc.integrate.Sphere(default_d=0.1, nselect=4)
    integrator.shape["disk"] = {"diameter": 1}
    simulation.operations.integrator = integrator
    simulation.operations.tuners[0].trigger = hoomd.trigger.On(0)
    simulation.run(1)

    trials, start = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - start) < seconds or trials == 0:
        simulation.run(1)
        trials += sum(integrator.translate_moves)
    return trials / elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, default=10, help="N is 10000 times its square")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--rounds", type=int, default=3, help="the median ratio is shown")
    arguments = parser.parse_args()

    print(f"HOOMD-blue {hoomd.version.version}")
    print(f"{'disks':>9}{'phi':>6}{'tau':>6}{'activedisks':>13}{'HOOMD-blue':>12}{'ratio':>7}")
    for phi, tau in [*STATES, MELTING]:
        box, positions, _ = steady_disks(phi, tau).tiled(10_000 * arguments.copies**2)
        disks = len(positions)
        pairs = []
        for _ in range(arguments.rounds):
            (row,) = bench(
                disks=disks, phi=phi, tau=tau, engine="cpu", threads=1, seconds=arguments.seconds
            )
            pairs.append((row["trials_per_second"], hoomd_rate(box, positions, arguments.seconds)))
        ours, theirs = sorted(pairs, key=lambda pair: pair[0] / pair[1])[len(pairs) // 2]
        print(f"{disks:>9}{phi:>6}{tau:>6}{ours:>13.2e}{theirs:>12.2e}{ours / theirs:>7.1f}")


if __name__ == "__main__":
    main()
