#!/usr/bin/env python3
"""The speed of the event engine over that of the CPU engine on one thread, in steady states.

The two go on from the same state in alternating turns, as in against_build.py.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from against_build import seconds_in_turns
from common import COMMAND, activedisks


def gain(state: Path, sweeps: int, simd: str, seed: int) -> float:
    def line(engine: str, sweeps: int) -> list[str]:
        out = state.with_name(engine)
        options = f"--engine {engine} --sweeps {sweeps} --seed {seed} --threads 1"
        if simd != "best":
            options += f" --simd {simd}"
        rest = "--warmup 0 --measure none --sample-every 1e9 --quiet --overwrite"
        return [
            COMMAND,
            "run",
            "--init",
            str(state),
            "--out",
            str(out),
            *f"{options} {rest}".split(),
        ]

    whole, fixed = (seconds_in_turns([line("cpu", n), line("event", n)]) for n in (sweeps, 1000))
    return (whole[0] - fixed[0]) / (whole[1] - fixed[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--disks", type=float, default=1000)
    parser.add_argument("--phi", type=float, default=0.12)
    parser.add_argument("--tau", type=float, nargs="+", default=[1e3, 1e4, 1e5])
    parser.add_argument("--simd", nargs="+", default=["best"])
    parser.add_argument("--warmup", type=float, default=1000, help="in persistence times")
    parser.add_argument("--trials", type=float, default=1e9, help="of each timed run")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    print("| τ | Instructions | Event over CPU | Range |", "|---" * 4 + "|", sep="\n")
    for tau in given.tau:
        with tempfile.TemporaryDirectory() as scratch:
            state = Path(scratch) / "state"
            model = {"disks": given.disks, "phi": given.phi, "tau": tau, "engine": "event"}
            activedisks("run", out=state, warmup=round(given.warmup * tau), sweeps=0, **model)
            sweeps = 1000 + round(given.trials / given.disks)
            for simd in given.simd:
                gains = [gain(state, sweeps, simd, seed) for seed in range(given.rounds)]
                spread = f"{min(gains):.2f} to {max(gains):.2f}"
                print(f"| {tau:g} | {simd} | {statistics.median(gains):.2f} | {spread} |")


if __name__ == "__main__":
    main()
