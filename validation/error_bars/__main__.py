"""Runs a panel of states with many seeds, and checks that their errors cover the truth."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from .hard_states import HELD_OUT, TUNING, HardState
from .panel import PANEL, QUICK_SEEDS, SEEDS
from .runs import cases_of
from .tables import Target, by_case, by_result, every_cell, markdown, targets
from .trust import by_state, by_trial, trials_of, trust_targets


class Findings(NamedTuple):
    targets: list[Target]
    tables: str
    #: For the file alone.
    details: str


def check_panel(out: Path, quick: bool) -> Findings:
    states = [state for state in PANEL if state.quick or not quick]
    seeds = QUICK_SEEDS if quick else SEEDS
    cases = [case for state in states for case in cases_of(state, out, seeds)]
    return Findings(targets(cases), f"{by_case(cases)}\n{by_result(cases)}", every_cell(cases))


def check_hard(out: Path, states: list[HardState], which: str) -> Findings:
    trials = [trial for state in states for trial in trials_of(state, out)]
    return Findings(trust_targets(trials, which), by_state(trials), by_trial(trials))


def main() -> int:
    parts: dict[str, Callable[[], Findings]] = {
        "panel": lambda: check_panel(arguments.out, arguments.quick),
        "tuning": lambda: check_hard(arguments.out / "tuning", TUNING, "Tuning"),
        "held-out": lambda: check_hard(arguments.out / "held-out", HELD_OUT, "Held out"),
    }
    parser = argparse.ArgumentParser(prog="validation/coverage", description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--quick", action="store_true", help="only the panel's cheapest states")
    choice.add_argument("--only", choices=parts, help="only this part")
    parser.add_argument("--out", type=Path, default=Path("out/coverage"))
    arguments = parser.parse_args()

    only = "panel" if arguments.quick else arguments.only
    found = [check() for name, check in parts.items() if only in (None, name)]
    checked = [target for part in found for target in part.targets]
    rows = ([*target[:3], "yes" if target.met else "NO"] for target in checked)
    verdict = markdown(["Target", "Wanted", "Found", "Met"], rows)
    text = "\n".join([*(part.tables for part in found), verdict])
    report = arguments.out / "coverage.md"
    report.write_text("\n".join([text, *(part.details for part in found)]), encoding="utf-8")
    print(f"{text}\nThese tables, and those of every case, are in {report}")
    return 0 if all(target.met for target in checked) else 1


if __name__ == "__main__":
    sys.exit(main())
