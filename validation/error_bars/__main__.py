"""Runs a panel of states with many seeds, and checks that their errors cover the truth."""

import argparse
import sys
from pathlib import Path

from .panel import PANEL, QUICK_SEEDS, SEEDS
from .runs import cases_of
from .tables import by_case, by_result, every_cell, markdown, targets


def main() -> int:
    parser = argparse.ArgumentParser(prog="validation/coverage", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the cheapest states")
    parser.add_argument("--out", type=Path, default=Path("out/coverage"))
    arguments = parser.parse_args()

    states = [state for state in PANEL if state.quick or not arguments.quick]
    seeds = QUICK_SEEDS if arguments.quick else SEEDS
    cases = [case for state in states for case in cases_of(state, arguments.out, seeds)]
    checked = targets(cases)
    rows = ([*target[:3], "yes" if target.met else "NO"] for target in checked)
    text = "\n".join(
        [by_case(cases), by_result(cases), markdown(["Target", "Wanted", "Found", "Met"], rows)]
    )
    report = arguments.out / "coverage.md"
    report.write_text(f"{text}\n{every_cell(cases)}", encoding="utf-8")
    print(f"{text}\nThese tables, and one of every result in every case, are in {report}")
    return 0 if all(target.met for target in checked) else 1


if __name__ == "__main__":
    sys.exit(main())
