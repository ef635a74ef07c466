#!/usr/bin/env python3
"""The speed of one build of the command over that of another, and whether their bits agree.

The two make the same run. Only one of them may work at a time, and they change over twenty times a
second, so that a change in the machine's speed hits both alike. Each is charged for its own turns.
"""

import argparse
import json
import os
import select
import shlex
import signal
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

TURN_SECONDS = 0.05


class Case(NamedTuple):
    #: Options of `run`. The first build makes this state once, and both start from it.
    state: str
    #: Those of the run that is timed.
    timed: str
    #: If any, those that make the same run shorter. Its time is taken off.
    shorter: str = ""


def engine_case(state: str, sweeps: int = 500) -> Case:
    """The sweeps alone, without the files and the run's first looks at its start."""
    return Case(state, f"--sweeps {200 + sweeps} --measure none --threads 1", "--sweeps 200")


CASES = {
    "clusters": engine_case("-N 1e6 --phi 0.12 --tau 100 --sweeps 500"),
    "gel": engine_case("-N 1e6 --phi 0.5 --tau 100 --sweeps 500"),
    "fluid": engine_case("-N 1e6 --phi 0.6 --tau 0 --sweeps 50"),
    "free": engine_case("-N 1e6 --phi 0 --tau 100 --sweeps 1", 1500),
    "mixture": engine_case(
        "-N 1e5 --phi 0.7 --tau 0 --fraction-b 0.5 --diameter-b 1.4 --sweeps 500", 1500
    ),
    "one-cell": engine_case("-N 1e3 --phi 0.12 --tau 100 --sweeps 20000", 300_000),
    "pressure": Case(
        "-N 870 --phi 0.67 --tau 0 --sweeps 20000",
        "--warmup 0 --sweeps 1e5 --measure pressure --sample-every 5 --threads 1",
    ),
    "start": Case(
        "", "-N 1e7 --phi 0.12 --tau 100 --warmup 0 --sweeps 1 --measure none --threads 2"
    ),
}


def seconds_in_turns(commands: list[list[str]]) -> list[float]:
    """Runs them all to their ends."""
    processes = []
    for command in commands:
        processes.append(
            subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        )
        processes[-1].send_signal(signal.SIGSTOP)
    seconds = [0.0] * len(processes)
    try:
        while running := [k for k, process in enumerate(processes) if process.poll() is None]:
            for k in running:
                ended = os.pidfd_open(processes[k].pid)
                began = time.perf_counter()
                processes[k].send_signal(signal.SIGCONT)
                select.select([ended], [], [], TURN_SECONDS)
                processes[k].send_signal(signal.SIGSTOP)
                seconds[k] += time.perf_counter() - began
                os.close(ended)
    finally:
        for process in processes:
            process.kill()
    for process in processes:
        complaint = process.communicate()[1].decode()
        if process.returncode != 0:
            raise SystemExit(complaint)
    return seconds


def run_line(build: str, options: str, out: Path) -> list[str]:
    fixed = ["--engine", "cpu", "--quiet", "--overwrite", "--out", str(out)]
    return [build, "run", *shlex.split(options), *fixed]


def compare(builds: list[str], case: Case, rounds: int, scratch: Path) -> str:
    timed, outs = case.timed, [scratch / "old", scratch / "new"]
    if case.state:
        seconds_in_turns([run_line(builds[0], case.state, scratch / "state")])
        timed += f" --init {shlex.quote(str(scratch / 'state'))}"

    def seconds(options: str) -> list[float]:
        return seconds_in_turns(
            [run_line(b, options, o) for b, o in zip(builds, outs, strict=True)]
        )

    ratios = []
    for _ in range(rounds):
        fixed = seconds(f"{timed} {case.shorter}") if case.shorter else [0, 0]
        old, new = (whole - part for whole, part in zip(seconds(timed), fixed, strict=True))
        ratios.append(old / new)
    hashes = {json.loads((out / "summary.json").read_text())["state_hash"] for out in outs}
    spread = f"{min(ratios):.3f} to {max(ratios):.3f}"
    return f"{statistics.median(ratios):.3f} | {spread} | {'yes' if len(hashes) == 1 else 'NO'}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builds", nargs=2, metavar="COMMAND", help="the old one, and the new")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    print("| Case | New over old | Range | Same bits |", "|---" * 4 + "|", sep="\n")
    for name in arguments.cases:
        with tempfile.TemporaryDirectory() as scratch:
            row = compare(arguments.builds, CASES[name], arguments.rounds, Path(scratch))
        print(f"| {name} | {row} |", flush=True)


if __name__ == "__main__":
    main()
