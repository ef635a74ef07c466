"""The phase diagram, and a picture of each phase."""

import numpy as np

from . import scans
from .claims import Claim, not_comparable
from .dynamics import fastest_times
from .estimates import ratio
from .growth import crossover_times
from .percolation import threshold_line
from .scans import PHI
from .study import Study, draw


def draw_snapshots(study: Study) -> None:
    line = scans.line(study)
    states = {
        "Fluid": line.one(tau=1),
        "Clusters": line.one(tau=900),
        "Gel": scans.gel(study).one(),
        "Phase separated": scans.noise(study).one(phi=PHI, tau=900, eta=0.5),
    }
    with study.figure("snapshots", 4, 4) as panels:
        for axes, (name, point) in zip(panels, states.items(), strict=True):
            study.show(axes, point)
            title = "φ = {phi:g}, τ = {tau:g}, η = {eta:g}".format(**point.parameters)
            axes.set(title=name, xlabel=title)


def reproduce(study: Study) -> list[Claim]:
    draw_snapshots(study)
    grid = scans.grid(study)
    structural, dynamic = crossover_times(grid), fastest_times(grid)
    percolation = threshold_line(study).between(1)
    with study.figure("phase-diagram", 1) as (axes,):
        draw(axes, structural, "τ*", "^-")
        draw(axes, dynamic, "$τ_d$", "o-")
        axes.errorbar(
            percolation.y,
            percolation.x,
            xerr=percolation.error,
            fmt="s-",
            ms=3,
            lw=1,
            label="percolation",
        )
        for phi, tau, name in ((0.15, 3, "fluid"), (0.24, 150, "clusters"), (0.52, 100, "gel")):
            axes.text(phi, tau, name, style="italic")
        axes.set(yscale="log", xlabel="φ", ylabel="τ", xlim=(0, 0.65), ylim=(0.8, 3000))

    listed = ", ".join(
        f"{ratio(dynamic.at(phi), structural.at(phi)).value:.1f} at φ = {phi:g}"
        for phi in np.intersect1d(dynamic.x, structural.x)
    )
    return [not_comparable("τ_d lies near τ*: their ratio", "only drawn", listed or "-")]
