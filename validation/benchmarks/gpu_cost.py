#!/usr/bin/env python3
"""What the CUDA engine costs a trial, counted by executing its machine code. It times no GPU.

For each state, an interpreter runs the sm_80 code that nvcc built through three sweeps and every
kind of sample, which must give the CPU's bits and results. That gives each kernel's cost, and an
estimate of its time. Then a default run is rehearsed on a device that takes no time, which gives
the launches of such a run, and the host's CPU time. It takes about ten minutes on two cores.
"""

import argparse
import json
import math
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from common import COMMAND, MELTING, SEPARATED, SLABS, STATES, activedisks
from sass import Json, disassemble

INTERPRETER = Path(COMMAND).with_name("gpu_cost")
#: An A100: warp instructions a second (108 SMs, 4 schedulers, 1.41 GHz), and bytes a second.
ISSUE_RATE, BANDWIDTH = 108 * 4 * 1.41e9, 1.555e12
CARDS = ("a100", "h100")
MIXTURE = {"fraction_b": 0.5, "diameter_b": 1.4}
SWEEP, DEAL, REGROUP = "12sweep_colourI", "4dealE", "7regroupE"
#: It serves both a census and each move of the board.
SAMPLE_DISKS = "12sample_boardINS0_10DiskSampleE"


def named(kernels: dict[str, Any], part: str) -> Any:
    (name,) = [name for name in kernels if part in name]
    return kernels[name]


def summarise(accounts: Json) -> Json:
    executed, rehearsed = accounts["executed"], accounts["rehearsed"]
    trials = accounts["disks"] * rehearsed["sweeps"]
    launched = rehearsed["kernels"]

    def per_trial(what: str, unit: str) -> tuple[float, float]:
        """For the sweeps with their binning, and for the measurements."""
        costs = {
            name: launched[name][unit] * kernel[what] / kernel[unit] / trials
            for name, kernel in executed["kernels"].items()
            if name in launched
        }
        moves = named(launched, DEAL)["launches"] / named(launched, SAMPLE_DISKS)["launches"]
        sweeping = sum(named(costs, part) for part in (SWEEP, DEAL, REGROUP))
        sweeping += moves * named(costs, SAMPLE_DISKS)
        return sweeping, sum(costs.values()) - sweeping

    if uncounted := launched.keys() - executed["kernels"].keys():
        raise SystemExit(f"these kernels were launched but never executed: {uncounted}")
    instructions, measuring = per_trial("instructions", "blocks")
    moved, moved_measuring = per_trial("bytes", "blocks")
    seconds = {card: per_trial(card, "launches") for card in CARDS}
    sweep = named(executed["kernels"], SWEEP)
    return {
        "disks": accounts["disks"],
        "cell": accounts["cell"],
        "acceptance": executed["accepted"] / executed["trials"],
        "warp_instructions_per_trial": instructions,
        "bytes_per_trial": moved,
        "measurement_share": measuring / (instructions + measuring),
        "warps_per_sweep_launch": named(launched, SWEEP)["fewest_warps"],
        "resident_warps": sweep["resident_blocks"],
        "sweep_shared_bytes": sweep["shared_bytes"],
        "share_outside_shared_memory": executed["outside"],
        "host_seconds_per_10k_sweeps": rehearsed["host_seconds"] * 1e4 / rehearsed["sweeps"],
        "runtime_calls_per_10k_sweeps": rehearsed["runtime_calls"] * 1e4 / rehearsed["sweeps"],
        "estimated_a100_issue_bound": ISSUE_RATE / (instructions + measuring),
        "estimated_a100_memory_bound": BANDWIDTH / (moved + moved_measuring),
        **{f"estimated_{card}_trials_per_second": 1 / sum(seconds[card]) for card in CARDS},
        "measurement_share_of_estimated_time": seconds["h100"][1] / sum(seconds["h100"]),
    }


def tiling(state: Json, disks: float) -> tuple[Json, int, int]:
    """The options of a small run, and the columns and rows of its copies that make a large one."""
    if state.get("init") == "slab":
        rows = min(64, math.ceil(disks / 4000))
        return {"disks": round(disks / rows), "aspect": rows, "warmup": 2000} | state, 1, rows
    side = math.ceil(math.sqrt(disks / state.get("disks", 10_000)))
    options = {"eta": 0, "disks": round(disks / side**2), "warmup": 1000 + 20 * state["tau"]}
    return options | state, side, side


class Counter:
    def __init__(self, folder: Path, sweeps: int) -> None:
        self.folder, self.sweeps = folder, sweeps
        self.kernels = disassemble(INTERPRETER)
        (folder / "listings.json").write_text(json.dumps(self.kernels))

    def count(self, state: Json, disks: float, width: str = "gpu") -> Json:
        """On copies of a small steady state, side by side. `width` is a number, gpu or cpu."""
        options, *copies = tiling(state, disks)
        tile = tempfile.mkdtemp(dir=self.folder)
        activedisks("run", out=tile, sweeps=0, engine="cpu", **options)
        words = [INTERPRETER, self.folder / "listings.json", tile, *copies, self.sweeps, width]
        done = subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, check=False)
        if done.returncode != 0:
            raise SystemExit(f"the interpreter failed on {options}")
        row = {key: options[key] for key in ("phi", "tau", "eta")} | {"width_of": width}
        row |= {"mixture": "fraction_b" in state, "slab": state.get("init") == "slab"}
        return row | summarise(json.loads(done.stdout))


def count_all(counter: Counter, cases: list[tuple[Json, float, str]]) -> list[Json]:
    rows = []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for row in pool.map(lambda case: counter.count(*case), cases):
            show(row)
            rows.append(row)
    return rows


def show(row: Json) -> None:
    print(
        "| {disks:.0e} | {phi}, {tau}, {eta}{kind} | {cell:.1f} | {acceptance:.0%}"
        " | {warp_instructions_per_trial:.1f} | {bytes_per_trial:.0f} | {measurement_share:.0%}"
        " | {warps_per_sweep_launch} | {host_seconds_per_10k_sweeps:.3f} |".format(
            **row, kind=", mixture" if row["mixture"] else ""
        ),
        flush=True,
    )


def worst(rows: list[Json]) -> Json:
    """The most of each cost, and the least of each bound."""
    most = ("warp_instructions", "bytes", "measurement", "host", "runtime")
    return {
        key: (max if key.startswith(most) else min)(row[key] for row in rows)
        for key in rows[0]
        if key.startswith((*most, "warps", "estimated"))
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", type=Path, metavar="FILE", help="where to write the figures")
    parser.add_argument("--disks", type=float, default=1e6, help="a tenth as many are counted too")
    parser.add_argument("--sweeps", type=int, default=10_000, help="of the rehearsed run")
    parser.add_argument("--cell-disks", type=float, help="their mean, in place of the default W")
    parser.add_argument("--quick", action="store_true", help="only the three clustered states")
    arguments = parser.parse_args()
    if arguments.sweeps < 256:
        parser.error("--sweeps must be at least 256, so that the board moves")
    if not INTERPRETER.exists():
        raise SystemExit(
            f"{INTERPRETER} is missing: scripts/test builds it, with CUDA 13 and sm_80"
        )

    print("| N | φ, τ, η | W | Accepted | Instructions | Bytes | Measuring | Warps | Host, s |")
    print("|---" * 9 + "|")
    states = [{"phi": phi, "tau": tau} for phi, tau in STATES]

    def width(state: Json) -> str:
        if arguments.cell_disks is None:
            return "gpu"
        return str(0.999 * math.sqrt(arguments.cell_disks * math.pi / 4 / state["phi"]))

    with tempfile.TemporaryDirectory() as folder:
        counter = Counter(Path(folder), arguments.sweeps)
        rows = count_all(counter, [(state, arguments.disks, width(state)) for state in states])
        figures = worst(rows)
        if not arguments.quick:
            cases = [(states[-1] | SEPARATED, arguments.disks, width(states[-1]))]
            cases += [(state, arguments.disks, "cpu") for state in states]
            cases += [(state, arguments.disks / 10, "gpu") for state in states]
            cases += [(state | MIXTURE, arguments.disks, "gpu") for state in states]
            separated, *others = count_all(counter, cases)
            wide, small, mixed = (others[k * len(states) :][: len(states)] for k in range(3))
            cost = "warp_instructions_per_trial"
            figures |= {
                "phase_separated": worst([separated]),
                "a_tenth_of_the_disks": worst(small),
                "cost_at_cpu_width": max(
                    a[cost] / b[cost] for a, b in zip(wide, rows, strict=True)
                ),
                "cost_of_mixture": max(a[cost] / b[cost] for a, b in zip(mixed, rows, strict=True)),
            }
            rows += [separated, *others]
    sweep = named(counter.kernels, SWEEP + "Lb0E")
    figures |= {"sweep_registers": sweep["registers"], "sweep_shared_bytes": sweep["shared_bytes"]}
    print(json.dumps(figures, indent=2))
    if arguments.json:
        arguments.json.write_text(json.dumps(figures | {"rows": rows}, indent=2) + "\n")


if __name__ == "__main__":
    main()
