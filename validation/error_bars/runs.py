"""Makes the runs of the panel, as scans that continue if they are stopped."""

import json
import sys
from pathlib import Path

import activedisks
from activedisks import Scan

from .panel import LONG_RUNS, Settings, State
from .tally import Case


def replicas(folder: Path, settings: Settings, count: int) -> Scan:
    print(f"Scan {folder.name}", file=sys.stderr)
    folder.parent.mkdir(parents=True, exist_ok=True)
    file = folder.with_suffix(".toml")
    keys = settings | {"replicas": count, "engine": "cpu"}
    file.write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
    return activedisks.scan(file, out=folder)


def cases_of(state: State, out: Path, seeds: int) -> list[Case]:
    name = state.name.replace(",", "").replace(" ", "-")
    # Each way has seeds of its own, so that no run is the start of another.
    long_runs = replicas(out / f"{name}-long", state.model | state.long_run, LONG_RUNS).runs()
    return [
        Case(
            state,
            way,
            replicas(out / f"{name}-{way}", state.model | settings | {"seed": seed}, seeds).runs(),
            long_runs,
        )
        for seed, (way, settings) in enumerate(state.ways.items(), start=2)
    ]
