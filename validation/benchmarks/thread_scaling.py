"""The load balance of the CPU engine on real states, and the speed-up that it predicts.

Nothing here is timed. A cell costs in proportion to its disks, each colour's cells go to whichever
thread is free, and a sweep has five waits for all threads.
"""

import argparse
import heapq
from typing import Any

import numpy as np
from common import SEPARATED, STATES, bench
from numpy.typing import NDArray
from states import steady_disks

THREADS = [2, 16, 64, 128]


def longest_share(costs: NDArray[Any], threads: int) -> float:
    loads = [0.0] * threads
    for cost in costs.ravel():
        heapq.heapreplace(loads, loads[0] + cost)
    return max(loads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--serial", type=float, required=True, help="the serial fraction, from a profile"
    )
    parser.add_argument(
        "--wait", type=float, default=5e-6, help="seconds that each wait is assumed to add"
    )
    arguments = parser.parse_args()

    print("| State | N | " + " | ".join(f"{n} threads" for n in THREADS) + " |")
    print("|---|---|" + "---|" * len(THREADS))
    for phi, tau, more in [*((*state, {}) for state in STATES[:2]), (*STATES[2], SEPARATED)]:
        # Copies of 4000 disks come to the sizes wanted, or within 3%.
        tile = steady_disks(phi, tau, **{"disks": 4000} | more)
        for wanted in (1e5, 1e6):
            box, positions, _ = tile.tiled(wanted)
            (row,) = bench(disks=wanted, phi=phi, tau=tau, engine="cpu", threads=1, seconds=0)
            side = 2 * int(box / row["cell"] / 2)
            costs = np.histogramdd(positions, side, [(0, box)] * 2)[0] / row["trials_per_second"]
            cells = []
            for threads in THREADS:
                busy = sum(
                    longest_share(costs[i::2, j::2], threads) for i in (0, 1) for j in (0, 1)
                )
                time = busy + arguments.serial * costs.sum() + 5 * arguments.wait
                cells.append(f"{costs.sum() / time:.3g} ({costs.sum() / busy / threads:.0%})")
            state = f"φ = {phi}, τ = {tau}" + (", η = 0.5" if more else "")
            print(f"| {state} | {wanted:.0e} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
