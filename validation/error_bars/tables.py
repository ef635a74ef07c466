"""The tables, in Markdown."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .tally import FITS, MEANS, Case, Cell, covered, pooled_ratio
from .warning_kinds import KINDS, counts_by_kind, warned_of


class Target(NamedTuple):
    text: str
    wanted: str
    found: str
    met: bool


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def cells_of(cases: Iterable[Case], key: str | None = None) -> list[Cell]:
    return [cell for case in cases for cell in case.cells if key in (None, cell.key)]


def by_case(cases: list[Case]) -> str:
    def row(case: Case) -> list[object]:
        model, hasty = case.state.model, case.way == "hasty"
        return [
            case.state.name,
            ", ".join(f"{model[key]}" for key in ("disks", "phi", "tau")),
            case.way,
            f"{case.sweeps:.0f}",
            "" if hasty else f"{pooled_ratio(case.cells):.2f}",
            "" if hasty else f"{covered(case.cells):.0%}",
            *counts_by_kind(case.runs),
            f"{case.sweeps / case.hindsight:.1f}" if case.way == "automatic" else "",
        ]

    header = ["State", "N, φ, τ", "Run", "Sweeps", "Scatter / error", "Within 2 errors"]
    return markdown([*header, *map(str.title, KINDS), "Sweeps / hindsight"], map(row, cases))


def by_result(cases: list[Case]) -> str:
    sound = [case for case in cases if case.way != "hasty"]
    rows = (
        [f"`{key}`", f"{pooled_ratio(cells):.2f}", f"{covered(cells):.0%}"]
        for key in MEANS + FITS
        if (cells := cells_of(sound, key))
    )
    return markdown(["Result", "Scatter / error", "Within 2 errors"], rows)


def every_cell(cases: list[Case]) -> str:
    rows = (
        [c.state.name, c.way, x.key, f"{x.ratio:.2f}", f"{covered([x]):.0%}", f"{offset(x):+.1f}"]
        for c in cases
        for x in c.cells
    )
    header = ["State", "Run", "Result", "Scatter / error", "Within 2 errors", "Median distance"]
    return markdown(header, rows)


def offset(cell: Cell) -> float:
    return float(np.nanmedian(cell.distances))


def targets(cases: list[Case]) -> list[Target]:
    """With 32 seeds a single ratio is uncertain by 13%, so results or states are pooled."""
    fixed, automatic, hasty = (
        [case for case in cases if case.way == way] for way in ("fixed", "automatic", "hasty")
    )
    sound = fixed + automatic
    ratios = [pooled_ratio(cells) for key in MEANS + FITS if (cells := cells_of(sound, key))]
    alarms = np.concatenate([case.warned for case in sound])
    caught = np.concatenate([case.warned[case.far_out] for case in hasty])
    drifting = sum(warned_of("drift", case.runs)[case.far_out].sum() for case in hasty)
    excess = max(case.sweeps / case.hindsight for case in automatic)
    return [
        Target(
            "Scatter over error, for each result",
            "0.75 to 1.3",
            f"{min(ratios):.2f} to {max(ratios):.2f}",
            min(ratios) >= 0.75 and max(ratios) <= 1.3,
        ),
        *(
            Target(f"Within two errors, {way}", "88% or more", f"{share:.0%}", share >= 0.88)
            for way, some in (("fixed", fixed), ("automatic", automatic))
            for share in [covered(cells_of(some))]
        ),
        Target(
            "Hasty runs over three errors out that warn",
            "9 in 10",
            f"{caught.sum()} of {caught.size}, {drifting} of them of drift",
            bool(caught.size and caught.mean() >= 0.9),
        ),
        Target(
            "Steady runs that warn",
            "at most 1 in 20",
            f"{alarms.sum()} of {alarms.size}",
            bool(alarms.mean() <= 0.05),
        ),
        Target("Sweeps over hindsight", "at most 3", f"at most {excess:.1f}", excess <= 3),
    ]
