"""Cluster labelling of a million disks, beside freud's on the same threads.

It needs the activedisks module and freud-analysis. OMP_NUM_THREADS sets the threads of both.
"""

import os
import timeit

import freud
from common import STATES
from states import steady_disks

import activedisks


def compare(phi: float, tau: float) -> None:
    box, positions, _ = steady_disks(phi, tau).tiled(1e6)
    frame = activedisks.Frame(positions, box)
    system, clusters = (frame.box, frame.points), freud.cluster.Cluster()
    ours = min(timeit.repeat(lambda: activedisks.find_clusters(frame), number=1, repeat=3))
    theirs = min(
        timeit.repeat(
            lambda: clusters.compute(system, neighbors={"r_max": 1.1}), number=1, repeat=2
        )
    )
    print(f"{phi:>6}{tau:>6}{ours:>13.3f}{theirs:>8.3f}{theirs / ours:>7.1f}")


def main() -> None:
    threads = int(os.environ.get("OMP_NUM_THREADS", len(os.sched_getaffinity(0))))
    freud.set_num_threads(threads)
    print(f"Seconds on {threads} threads, with freud {freud.__version__}")
    print(f"{'phi':>6}{'tau':>6}{'activedisks':>13}{'freud':>8}{'ratio':>7}")
    for phi, tau in STATES:
        compare(phi, tau)


if __name__ == "__main__":
    main()
