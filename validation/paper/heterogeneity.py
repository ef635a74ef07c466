"""The distribution of displacements: arrested disks, broad tails, and the return to a Gaussian."""

import numpy as np
from matplotlib.axes import Axes

from . import scans
from .claims import Claim, beyond
from .estimates import UNKNOWN, Curve, Estimate, misfit_ratio, ratio
from .study import Point, Study, draw, guide


def van_hove(point: Point, lag: int) -> Curve:
    return point.curve("van_hove", "x", "g_s", lag=lag)


def non_gaussian(point: Point) -> Curve:
    return point.curve("non_gaussian", "lag", "alpha_2")


def tail_misfit(point: Point, lag: int) -> Estimate:
    """Of an exponential over that of a Gaussian, beyond twice the rms displacement."""
    msd = point.curve("msd", "lag", "msd").at(lag).value
    if not np.isfinite(msd):
        return UNKNOWN
    tail = van_hove(point, lag).known().between(2 * np.sqrt(msd / 2))
    return misfit_ratio(tail, tail.x, tail.x**2)


def draw_van_hove(axes: Axes, point: Point) -> None:
    for lag in (100, 1000, 10_000, 100_000):
        curve = van_hove(point, lag).known()
        if len(curve.x):
            draw(axes, curve.scaled(lag**0.5, lag**-0.5), f"t = {lag}", "-")
    limits = axes.get_xlim()
    d, x = point.result("diffusion").value, np.linspace(0, limits[1], 200)
    guide(axes, x, np.exp(-(x**2) / (4 * d)) / np.sqrt(np.pi * d), "Gaussian")
    title = "φ = {phi:g}, τ = {tau:g}".format(**point.parameters)
    axes.set(yscale="log", xlabel="x / √t", ylabel="$G_s$ √t", title=title, ylim=(1e-5, 1e5))


def reproduce(study: Study) -> list[Claim]:
    line, gel = scans.line(study), scans.gel(study).one()
    lower, upper = line.one(tau=100), line.one(tau=900)
    with study.figure("heterogeneity", 3) as panels:
        for axes, point in zip(panels, (lower, upper, gel), strict=True):
            draw_van_hove(axes, point)

    low, high = non_gaussian(lower), non_gaussian(upper)
    return [
        beyond("G_s is broader than a Gaussian: α₂ at τ = 100, t = 100", ">", 0, low.at(100)).given(
            [lower]
        ),
        beyond(
            "More so at larger τ: α₂ at τ = 900 over τ = 100, at t = 100",
            ">",
            1,
            ratio(high.at(100), low.at(100)),
        ).given([lower, upper]),
        beyond("The gel's is broad too: α₂ at t = 1000", ">", 0, non_gaussian(gel).at(1000)).given(
            [gel]
        ),
        *(
            beyond(
                f"Its tail is exponential at τ = 900, t = {lag}: the misfit over a Gaussian's",
                "<",
                1,
                tail_misfit(upper, lag),
            ).given([upper])
            for lag in (1000, 10_000)
        ),
        beyond(
            "G_s tends to a Gaussian: α₂ at t = 10⁴ over t = 1000, at τ = 100",
            "<",
            1,
            ratio(low.at(10_000), low.at(1000)),
        ).given([lower]),
    ]
