"""Runs the scans, draws the figures and writes the tables of the paper's claims."""

import argparse
import sys
from pathlib import Path

from . import (
    clusters,
    dilute,
    dynamics,
    growth,
    heterogeneity,
    large,
    long_times,
    percolation,
    phases,
    relaxation,
    separation,
    sequential,
    step_size,
)
from .claims import Claim, Verdict
from .study import Study
from .tables import Section, write_tables


def checks(study: Study) -> list[Claim]:
    return [
        dilute.check(study),
        *sequential.check(study),
        growth.check(study),
        *long_times.check(study),
        separation.check(study),
    ]


def reproduce(study: Study) -> list[Section]:
    return [
        Section(
            "Free disks and the step size", dilute.reproduce(study) + step_size.reproduce(study)
        ),
        Section("The mean cluster size", growth.reproduce(study) + phases.reproduce(study)),
        Section("Sizes and shapes of clusters", clusters.reproduce(study)),
        Section("Percolation", percolation.reproduce(study)),
        Section("Noise and phase separation", separation.reproduce(study)),
        Section(
            "Diffusion and relaxation", dynamics.reproduce(study) + relaxation.reproduce(study)
        ),
        Section("Dynamic heterogeneity", heterogeneity.reproduce(study)),
        Section("Long persistence times", long_times.reproduce(study)),
        Section("Beyond the paper's sizes", large.reproduce(study), "Reference"),
        Section("Checks of the simulator and the method", checks(study), "Expected"),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(prog="validation/reproduce", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="fewer, shorter and smaller runs")
    parser.add_argument("--out", type=Path, help="default: out/paper or out/paper-quick")
    parser.add_argument("--seed", type=int, default=1, help="for an independent set of runs")
    arguments = parser.parse_args()
    out = arguments.out or Path("out/paper-quick" if arguments.quick else "out/paper")
    study = Study(out, arguments.quick, arguments.seed)

    sections = reproduce(study)
    print(write_tables(sections, out))
    print(study.describe_runs())
    print(f"The tables and the figures are in {out}")

    # Disagreeing with the paper is a finding. Disagreeing with theory or its own rule is a fault.
    faults = [c for s in sections for c in s.claims if c.exact and c.verdict != Verdict.AGREES]
    for fault in faults:
        print(f"FAILED: {fault.text}: {fault.ours}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
