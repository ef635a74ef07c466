#!/usr/bin/env python3
"""What the CUDA engine costs a trial, counted by executing its machine code. It times no GPU.

For each state, an interpreter runs the sm_80 code that nvcc built through three sweeps and every
kind of sample, which must give the CPU's bits and results. That gives each kernel's cost, and an
estimate of its time. Then a default run is rehearsed on a device that takes no time, which gives
the launches of such a run, and the host's CPU time. The same is done for an ensemble of many small
systems. It takes about fifteen minutes on two cores.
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
from gpu_accounts import CARDS, SWEEP, named, summarise, summarise_ensemble
from sass import Json, disassemble

INTERPRETER = Path(COMMAND).with_name("gpu_cost")
CLUSTERED: list[Json] = [{"phi": phi, "tau": tau} for phi, tau in STATES]
MIXTURE = {"fraction_b": 0.5, "diameter_b": 1.4}


def tiling(state: Json, disks: float) -> tuple[Json, int, int]:
    """The options of a small run, and the columns and rows of its copies that make a large one."""
    if state.get("init") == "slab":
        rows = min(64, math.ceil(disks / 4000))
        return {"disks": round(disks / rows), "aspect": rows, "warmup": 2000} | state, 1, rows
    side = math.ceil(math.sqrt(disks / state.get("disks", 10_000)))
    options = {"eta": 0, "disks": round(disks / side**2), "warmup": 1000 + 20 * state["tau"]}
    return options | state, side, side


class Counter:
    def __init__(self, folder: Path, sweeps: int, tile: int | None = None) -> None:
        self.folder, self.sweeps, self.tile = folder, sweeps, tile
        self.kernels = disassemble(INTERPRETER)
        (folder / "listings.json").write_text(json.dumps(self.kernels))

    def count(self, state: Json, disks: float, width: str = "gpu") -> Json:
        """On copies of a small steady state, side by side. `width` is a number, gpu or cpu."""
        options, *copies = tiling(state, disks)
        start = tempfile.mkdtemp(dir=self.folder)
        activedisks("run", out=start, sweeps=0, engine="cpu", **options)
        tile = [self.tile] if self.tile else []
        accounts = self.interpret("run", start, *copies, self.sweeps, width, *tile)
        row = {key: options[key] for key in ("phi", "tau", "eta")} | {"width_of": width}
        row |= {"mixture": "fraction_b" in state, "slab": state.get("init") == "slab"}
        return row | {"cell": accounts["cell"]} | summarise(accounts)

    def count_ensemble(self, points: int, disks: int) -> Json:
        return summarise_ensemble(self.interpret("ensemble", points, disks, self.sweeps))

    def interpret(self, *words: object) -> Any:
        line = [INTERPRETER, self.folder / "listings.json", *words]
        done = subprocess.run(list(map(str, line)), stdout=subprocess.PIPE, check=False)
        if done.returncode != 0:
            raise SystemExit(f"the interpreter failed on {words}")
        return json.loads(done.stdout)


def count_all(counter: Counter, cases: list[tuple[Json, float, str]]) -> list[Json]:
    rows = []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for row in pool.map(lambda case: counter.count(*case), cases):
            show(row)
            rows.append(row)
    return rows


def show(row: Json) -> None:
    kind = "".join(f", {name}" for name in ("mixture", "slab") if row[name])
    rates = " / ".join(f"{row[f'estimated_{card}_trials_per_second'] / 1e9:.1f}" for card in CARDS)
    print(
        "| {disks:.0e} | {phi}, {tau}, {eta}{kind} | {cell:.1f} | {warp_instructions_per_trial:.1f}"
        " | {bytes_per_trial:.0f} | {tile} | {resident_warps} | {share_outside_shared_memory:.1%}"
        " | {measurement_share_of_estimated_time:.0%} | {rates} |".format(
            **row, kind=kind, tile=row["sweep_shared_bytes"] // 1024, rates=rates
        ),
        flush=True,
    )


def worst(rows: list[Json]) -> Json:
    """The most of each cost, and the least of each bound."""
    most = ("warp_instructions", "bytes", "measurement", "host", "runtime", "share", "sweep")
    return {
        key: (max if key.startswith(most) else min)(row[key] for row in rows)
        for key in rows[0]
        if key.startswith((*most, "warps", "resident", "estimated"))
    }


def width_for(state: Json, cell_disks: float | None) -> str:
    """The W at which a cell holds so many disks on average, or else the GPU's own."""
    if cell_disks is None:
        return "gpu"
    return str(0.999 * math.sqrt(cell_disks * math.pi / 4 / state["phi"]))


def count_other_cases(
    counter: Counter, disks: float, cell_disks: float | None, clustered: list[Json]
) -> tuple[Json, list[Json]]:
    """Their figures, some of them against those of the clustered states, and their rows."""
    drops = CLUSTERED[-1] | SEPARATED
    melting = {"phi": MELTING[0], "tau": MELTING[1], "init": "lattice"}
    groups = {
        "slabs": [(slab, disks, width_for(slab, cell_disks)) for slab in SLABS],
        "slabs_in_wide_cells": [(slab, disks, width_for(slab, 128)) for slab in SLABS],
        "phase_separated": [(drops, disks, width_for(drops, cell_disks))],
        "equilibrium": [(melting, disks, width_for(melting, cell_disks))],
        "mixtures": [(state | MIXTURE, disks, "gpu") for state in CLUSTERED],
        "cpu_width": [(state, disks, "cpu") for state in CLUSTERED],
        "a_tenth_of_the_disks": [(state, disks / 10, "gpu") for state in CLUSTERED],
        "a_tenth_in_slabs": [(slab, disks / 10, "gpu") for slab in SLABS],
    }
    rows = count_all(counter, [case for cases in groups.values() for case in cases])
    left = iter(rows)
    counted = {name: [next(left) for _ in cases] for name, cases in groups.items()}

    def cost_of(name: str) -> Any:
        cost = "warp_instructions_per_trial"
        return max(a[cost] / b[cost] for a, b in zip(counted[name], clustered, strict=True))

    figures: Json = {name: worst(group) for name, group in counted.items()}
    outside = "share_outside_shared_memory"
    figures[outside] = worst(clustered + counted["slabs"] + counted["slabs_in_wide_cells"])[outside]
    figures |= {"cost_at_cpu_width": cost_of("cpu_width"), "cost_of_mixture": cost_of("mixtures")}
    return figures, rows


def count_driven(counter: Counter, cell_disks: float) -> Json:
    """The instructions of each other model, over those of the paper's. Nothing is tiled."""
    plain = CLUSTERED[0] | {"disks": 10_000}
    places = [4 + 255 * k / 32 for k in range(32)]
    pillars = ";".join(f"{x},{y},{x},{y},1" for x in places for y in places)
    models: dict[str, Json] = {
        "paper": {},
        "force": {"force_x": 1},
        "walls": {"walls": "xy"},
        "circle": {"walls": "circle"},
        "obstacles": {"obstacles": pillars},
        "brownian": {"steps": "brownian"},
        "tumble": {"steps": "tumble"},
        "trap": {"trap": 1e-4},
        "gravity": {"walls": "y", "force_y": -0.01},
    }
    width = width_for(plain, cell_disks)
    rows = count_all(counter, [(plain | model, plain["disks"], width) for model in models.values()])
    costs = [row["warp_instructions_per_trial"] for row in rows]
    return {name: cost / costs[0] for name, cost in zip(models, costs, strict=True)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", type=Path, metavar="FILE", help="where to write the figures")
    parser.add_argument("--disks", type=float, default=1e6, help="a tenth as many are counted too")
    parser.add_argument("--sweeps", type=int, default=10_000, help="of the rehearsed run")
    parser.add_argument("--cell-disks", type=float, help="their mean, in place of the default W")
    parser.add_argument("--tile", type=int, metavar="KIB", help="in place of the engine's choice")
    parser.add_argument("--quick", action="store_true", help="only the three clustered states")
    parser.add_argument("--points", type=int, help="of the ensemble: 512, or none with --quick")
    parser.add_argument("--point-disks", type=int, default=4000, help="in each of those")
    parser.add_argument("--driven", action="store_true", help="add forces, solids and step rules")
    arguments = parser.parse_args()
    if arguments.sweeps < 256:
        parser.error("--sweeps must be at least 256, so that the board moves")
    if not INTERPRETER.exists():
        raise SystemExit(
            f"{INTERPRETER} is missing: scripts/test builds it, with CUDA 13 and sm_80"
        )

    columns = "N | φ, τ, η | W | Instructions | Bytes | Tile | Resident | Outside | Measuring"
    print(f"| {columns} | A100 / H100 |", "|---" * 10 + "|", sep="\n")
    disks, cell_disks = arguments.disks, arguments.cell_disks
    with tempfile.TemporaryDirectory() as folder:
        counter = Counter(Path(folder), arguments.sweeps, arguments.tile)
        cases = [(state, disks, width_for(state, cell_disks)) for state in CLUSTERED]
        rows = count_all(counter, cases)
        figures = worst(rows)
        if not arguments.quick:
            more_figures, more_rows = count_other_cases(counter, disks, cell_disks, rows)
            figures |= more_figures
            rows += more_rows
        if (
            points := (0 if arguments.quick else 512)
            if arguments.points is None
            else arguments.points
        ):
            figures |= counter.count_ensemble(points, arguments.point_disks)
        if arguments.driven:
            figures["cost_of_other_models"] = count_driven(counter, cell_disks or 128)
    figures["sweep_registers"] = named(counter.kernels, SWEEP + "Lb0ELb1E")["registers"]
    print(json.dumps(figures, indent=2))
    if arguments.json:
        arguments.json.write_text(json.dumps(figures | {"rows": rows}, indent=2) + "\n")


if __name__ == "__main__":
    main()
