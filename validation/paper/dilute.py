"""Free disks: the crossover from ballistic to diffusive motion."""

import numpy as np

from activedisks.theory import free_msd

from . import scans
from .claims import Claim, near
from .estimates import Curve, exponent, ratio
from .replicas import equal_to
from .study import Study, draw, guide


def displacements(study: Study) -> dict[float, Curve]:
    """The MSD by τ. Free disks start in their steady state."""
    return {p.parameters["tau"]: p.curve("msd", "lag", "msd") for p in scans.free(study)}


def check(study: Study) -> Claim:
    points = scans.free_replicas(study)
    measured, exact = [], []
    for tau in points.values("tau"):
        curves = [point.curve("msd", "lag", "msd") for point in points.where(tau=tau)]
        measured.append([curve.y for curve in curves])
        exact.append(free_msd(curves[0].x, tau))
    return equal_to("Free MSD against the exact result", np.hstack(measured), np.hstack(exact))


def reproduce(study: Study) -> list[Claim]:
    msd = displacements(study)
    with study.figure("dilute", 2) as (plain, scaled):
        for tau, curve in msd.items():
            draw(plain, curve, f"τ = {tau:g}", "o")
            guide(plain, curve.x, free_msd(curve.x, tau), "exact" if tau == 0 else None, "k-")
            if tau >= 10:
                draw(scaled, curve.scaled(tau, tau**2), f"τ = {tau:g}", "o")
        plain.set(xscale="log", yscale="log", xlabel="t", ylabel="MSD", title="Free disks")
        scaled.set(xscale="log", yscale="log", xlabel="t / τ", ylabel="MSD / τ²", title="Collapse")

    collapse = ratio(msd[1000].scaled(y=1000**2).at(1000), msd[100].scaled(y=100**2).at(100))
    diffusion = scans.free(study).curve("tau", "diffusion")
    return [
        near("Free MSD/τ² collapses: τ = 1000 over τ = 100, at t = τ", 1, collapse),
        near("Free D ∝ τ^x, for τ ≥ 10", 1, exponent(diffusion.between(10))),
    ]
