"""The diffusion constant, and its maximum in τ."""

import numpy as np

from activedisks.theory import free_diffusion

from . import scans
from .claims import Claim, beyond, near, not_comparable
from .estimates import UNKNOWN, Array, Curve, Estimate, exponent, propagate, ratio
from .scans import DENSE_PHI, PHI
from .study import Points, Study, draw, guide


def diffusion(grid: Points, phi: float) -> Curve:
    return grid.where(phi=phi).curve("tau", "diffusion").between(1)


def fastest_times(grid: Points) -> Curve:
    """τ_d(φ): the top of a log-log parabola through the largest D and its two neighbours."""

    def top(curve: Curve) -> Estimate:
        def vertex(y: Array) -> float:
            peak = int(np.argmax(y))
            three = slice(peak - 1, peak + 2)
            if peak in (0, len(y) - 1) or min(y[three]) <= 0:
                return np.nan
            a, b, _ = np.polyfit(np.log(curve.x[three]), np.log(y[three]), 2)
            return float(np.exp(-b / (2 * a)))

        return propagate(vertex, curve.y, curve.error) if len(curve.x) else UNKNOWN

    phis = grid.values("phi")
    return Curve.of(phis, [top(diffusion(grid, phi)) for phi in phis])


def draw_all(study: Study, grid: Points) -> None:
    with study.figure("dynamics", 2) as (msd, constants):
        for point in scans.examples(study):
            draw(
                msd, point.curve("msd", "lag", "msd"), "τ = {tau:g}".format(**point.parameters), "-"
            )
        for phi in grid.values("phi"):
            draw(constants, diffusion(grid, phi), f"φ = {phi:g}")
        tau, tail = np.geomspace(1, 3000, 40), np.array([1e3, 1e4])
        guide(constants, tau, free_diffusion(tau), "φ = 0, exact", "k-")
        guide(constants, tail, 2 / tail, "1 / τ")
        msd.set(xscale="log", yscale="log", xlabel="t", ylabel="MSD", title=f"φ = {PHI}")
        constants.set(xscale="log", yscale="log", xlabel="τ", ylabel="D", title="Diffusion")
        constants.set_xlim(0.02, 2e4)  # Room for the legend.


def tail(grid: Points, phi: float) -> Claim:
    """D ∝ 1/τ is a limit, so it is tested on the last step of τ."""
    line = grid.where(phi=phi)
    first, last = line.values("tau")[-2:]
    text = f"D ∝ τ^x at φ = {phi}, from τ = {first:g} to {last:g}"
    ours = exponent(diffusion(grid, phi).between(first))
    return near(text, -1, ours).given(line.between("tau", first))


def reproduce(study: Study) -> list[Claim]:
    grid = scans.grid(study)
    draw_all(study, grid)
    line, constants, fastest = grid.where(phi=PHI), diffusion(grid, PHI), fastest_times(grid)
    peaks = {phi: grid.where(phi=phi).around("tau", fastest.at(phi).value) for phi in (0.03, PHI)}
    return [
        *(
            beyond(
                f"D {trend} τ ≈ 100 at φ = {PHI}: D there over D at τ = {tau}",
                ">",
                1,
                ratio(constants.at(100), constants.at(tau)),
            ).given([line.one(tau=100), line.one(tau=tau)])
            for trend, tau in (("rises up to", 10), ("falls beyond", 900))
        ),
        not_comparable(
            f"τ_d at φ = {PHI}, where D is largest", "≈ 100, by eye", str(fastest.at(PHI))
        ).given(peaks[PHI]),
        beyond(
            f"τ_d falls with φ: φ = {PHI} over 0.03",
            "<",
            1,
            ratio(fastest.at(PHI), fastest.at(0.03)),
        ).given(peaks[PHI] + peaks[0.03]),
        tail(grid, DENSE_PHI),
    ]
