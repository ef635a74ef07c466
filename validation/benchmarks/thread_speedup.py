"""Two threads against one, taking short turns so that a change in the machine's speed hits both.

Two separate runs side by side show the most that this machine's second core can add. It needs the
activedisks module.
"""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from common import SEPARATED, STATES
from states import steady_disks

import activedisks

TRIALS_PER_TURN = 2e7
TURNS = 24


def seconds_for(simulation: activedisks.Simulation, sweeps: int) -> float:
    began = time.perf_counter()
    simulation.run(sweeps)
    return time.perf_counter() - began


def compare(phi: float, tau: float, more: dict[str, float]) -> None:
    tile = steady_disks(phi, tau, **more)
    eta = more.get("eta", 0)
    for wanted in (1e5, 1e6):
        box, positions, steps = tile.tiled(wanted)
        start = activedisks.Frame(positions, box, steps=steps)
        one, other, two = (
            activedisks.Simulation(init=start, tau=tau, eta=eta, engine="cpu", threads=n)
            for n in (1, 1, 2)
        )
        sweeps = round(TRIALS_PER_TURN / len(positions))
        rates = []
        with ThreadPoolExecutor(2) as pool:
            for _ in range(TURNS):
                alone, shared = seconds_for(one, sweeps), seconds_for(two, sweeps)
                apart = pool.map(seconds_for, (one, other), (sweeps, sweeps))
                rates.append((1 / alone, 1 / shared, sum(1 / seconds for seconds in apart)))
                # `one` has had two turns, and the three must stay in the same state.
                two.run(sweeps)
                other.run(sweeps)
        alone, shared, most = np.mean(rates, axis=0)
        row = f"{len(positions):>8}{phi:>6}{tau:>6}{eta:>6}"
        print(f"{row}{shared / alone:>13.2f}{most / alone:>10.2f}", flush=True)


if __name__ == "__main__":
    print(f"{'disks':>8}{'phi':>6}{'tau':>6}{'eta':>6}{'two threads':>13}{'two runs':>10}")
    for state in STATES[:2]:
        compare(*state, {})
    compare(*STATES[2], SEPARATED)
