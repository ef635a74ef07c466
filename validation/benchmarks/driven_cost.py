#!/usr/bin/env python3
"""The speed with forces, walls, obstacles and the other step rules, over that of the paper's model.

All the models of a state are timed in turn, on one thread, and each keeps its best round. It needs
the Python module, as in `PYTHONPATH=build/python`, and takes about five minutes on two cores.
"""

import argparse
import time
from math import isqrt, pi, sqrt
from typing import Any

import activedisks as ad

#: φ and τ: clusters, where most trials fail, and a fluid, where most succeed.
STATES = [(0.12, 100), (0.12, 1)]


def pillars(count: int, side: float) -> list[list[float]]:
    """Nearly so many, on a square grid."""
    places = [side * (k + 0.5) / isqrt(count) for k in range(isqrt(count))]
    return [[x, y, x, y, 2] for x in places for y in places]


def models(side: float) -> dict[str, dict[str, Any]]:
    """The forces are weak, so that the acceptance stays close to the paper's."""
    return {
        "the paper's": {},
        "a force": {"force_x": 1},
        "a probing force": {"response": 1},
        "four walls": {"walls": "xy"},
        "a circle": {"walls": "circle"},
        "gravity": {"walls": "y", "force_y": -1},
        "a trap": {"trap": 1 / side},
        "9 obstacles": {"obstacles": pillars(9, side)},
        "4900 obstacles": {"obstacles": pillars(4900, side)},
        "brownian": {"steps": "brownian"},
        "tumble": {"steps": "tumble"},
    }


def compare(disks: float, phi: float, tau: float, rounds: int) -> None:
    simulations = {}
    for name, model in models(sqrt(disks * pi / 4 / phi)).items():
        warming = ad.Simulation(disks=disks, phi=phi, tau=tau, engine="cpu", **model)
        warming.run(20 + 5 * tau)
        simulations[name] = ad.Simulation(init=warming, engine="cpu", threads=1)
    rates = dict.fromkeys(simulations, 0.0)
    acceptances = {}
    for _ in range(rounds):
        for name, simulation in simulations.items():
            begin = time.perf_counter()
            counters = simulation.run(16)
            rates[name] = max(rates[name], counters.trials / (time.perf_counter() - begin))
            acceptances[name] = counters.acceptance
    for name, rate in rates.items():
        share = rate / next(iter(rates.values()))
        print(f"| {phi}, {tau} | {name} | {acceptances[name]:.2f} | {rate:.2e} | {share:.0%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--disks", type=float, default=1e6)
    parser.add_argument("--rounds", type=int, default=8)
    arguments = parser.parse_args()
    print("| φ, τ | Model | Acceptance | Trials a second | Share |", "|---" * 5 + "|", sep="\n")
    for phi, tau in STATES:
        compare(arguments.disks, phi, tau, arguments.rounds)


if __name__ == "__main__":
    main()
