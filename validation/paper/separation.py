"""Phase separation with translational noise."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from . import scans
from .claims import Claim, beyond, holds, near
from .cluster_fits import dimension
from .clusters import LARGE, LENGTHS
from .estimates import UNKNOWN, Curve, Estimate, difference, exponent, inverse, ratio
from .scans import DENSE_PHI, PHI
from .study import Point, Points, Study, draw, guide


class Onset(NamedTuple):
    """η_c lies between the last η before P(n) has a second peak, and the first with one."""

    low: float
    high: float
    runs: Points

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}" if np.isfinite(self.high) else f"over {self.low:g}"


def onset(line: Points) -> Onset:
    peaks = line.curve("eta", "second_peak")
    high = float(np.min(peaks.x[peaks.y > 0], initial=np.inf))
    low = float(np.max(peaks.x[peaks.x < high], initial=0))
    return Onset(low, high, line.between("eta", low, high))


def falls(text: str, before: Onset, after: Onset) -> Claim:
    """Ranges that touch leave room for no change at all, and so decide nothing."""
    true = True if after.high < before.low else False if before.high < after.low else None
    return holds(text, "falls", f"{before}, then {after}", true).given(before.runs + after.runs)


def drop_shape(point: Point, length: str) -> tuple[float, Estimate]:
    """The mean size and length of the clusters that hold a quarter of the disks or more."""
    table = point.run.tables["cluster_shapes"]
    counts = table["count"] * (table["size"] >= point.parameters["disks"] / 4)
    if counts.sum() == 0:
        return np.nan, UNKNOWN
    size = float(np.average(table["size"], weights=counts))
    # A drop keeps its shape for much of a run, so the error is the whole spread of R / √n.
    shape = table[length] / np.sqrt(table["size"])
    mean = np.average(shape, weights=counts)
    spread = np.sqrt(np.average((shape - mean) ** 2, weights=counts))
    return size, Estimate(mean * np.sqrt(size), spread * np.sqrt(size))


def drop_curve(drops: Points, length: str) -> Curve:
    sizes, lengths = zip(*(drop_shape(point, length) for point in drops), strict=True)
    return Curve.of(sizes, lengths)


def draw_plane(axes: Axes, cut: Points, parameter: str) -> None:
    for peak, marker, label in ((0, "C0o", "one peak"), (1, "C3s", "second peak")):
        for steady in (True, False):
            runs = [p for p in cut if (p.result("second_peak").value, p.steady) == (peak, steady)]
            x, eta = ([p.parameters[key] for p in runs] for key in (parameter, "eta"))
            fill = "full" if steady else "none"
            axes.plot(x, eta, marker, fillstyle=fill, label=label if steady else None)
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.3)
    axes.set(ylabel="η", ylim=(-0.004, 8))


def draw_all(study: Study, points: Points, drops: Points) -> None:
    with study.figure("separation", 4, 2) as (by_phi, by_tau, fractal, compact):
        draw_plane(by_phi, points.where(tau=900), "phi")
        draw_plane(by_tau, points.where(phi=DENSE_PHI), "tau")
        by_phi.set(xlabel="φ", title="τ = 900; hollow is not steady")
        by_tau.set(xlabel="τ", xscale="log", title=f"φ = {DENSE_PHI}")
        line = points.where(phi=PHI, tau=900)
        below = line.between("eta", 0, onset(line).low)
        etas = below.values("eta")
        for column, symbol, _ in LENGTHS:
            found = [dimension(below.one(eta=eta), column, LARGE) for eta in etas]
            draw(fractal, Curve.of(etas, found), f"$d_{symbol}$")
            curve = drop_curve(drops, column)
            draw(compact, curve, "$R_g$" if symbol == "R" else symbol, "o")
            guide(compact, curve.x, curve.y[:1] * np.sqrt(curve.x / curve.x[:1]))
        fractal.set(xlabel="η", ylabel="dimension", title=f"Below $η_c$, at φ = {PHI}, τ = 900")
        compact.set(xscale="log", yscale="log", xlabel="n", ylabel="length")
        compact.set_title("Drops at η = 0.5; dashes are d = 2")
        compact.tick_params(axis="x", which="minor", labelbottom=False)


def boundary(points: Points) -> list[Claim]:
    by_phi, by_tau = points.where(tau=900), points.where(phi=DENSE_PHI)
    dilute, taus = by_phi.values("phi")[0], by_tau.between("tau", 101).values("tau")
    usual, early = onset(by_phi.where(phi=PHI)), by_tau.where(tau=100)
    drop = by_phi.one(phi=dilute, eta=0.5)
    return [
        holds(
            f"Weak noise leaves the cluster phase: η_c at φ = {PHI}, τ = 900",
            "> 0",
            str(usual),
            usual.low > 0 or None,
        ).given(usual.runs.where(eta=usual.low)),
        holds(
            f"Noise separates the phases even at φ = {dilute}: p at η = 0.5",
            "a second peak",
            str(drop.result("largest_cluster_fraction")),
            drop.result("second_peak").value == 1,
        ).given([drop]),
        falls(
            f"η_c from φ = {dilute} to {DENSE_PHI}, at τ = 900",
            *(onset(by_phi.where(phi=phi)) for phi in (dilute, DENSE_PHI)),
        ),
        falls(
            f"η_c from τ = {taus[0]:g} to {taus[-1]:g}, at φ = {DENSE_PHI}",
            *(onset(by_tau.where(tau=tau)) for tau in (taus[0], taus[-1])),
        ),
        holds(
            f"No separation at τ = 100, φ = {DENSE_PHI}: η_c",
            "none",
            str(onset(early)),
            not np.isfinite(onset(early).high),
        ).given(early),
    ]


def shapes(points: Points, drops: Points) -> list[Claim]:
    line = points.where(phi=PHI, tau=900)
    quiet, weak, noisy = (line.one(eta=eta) for eta in (0, onset(line).low, 0.5))
    claims = []
    for column, symbol, _ in LENGTHS:
        # The same sizes in both, since the dimension changes with the range.
        rise = difference(*(dimension(point, column, LARGE, 100) for point in (weak, quiet)))
        text = f"d_{symbol} rises with η below η_c: from η = 0 to {weak.parameters['eta']:g}"
        claims.append(beyond(text, ">", 0, rise).given([quiet, weak]))
    for column, symbol, _ in LENGTHS:
        text = f"Drops are compact: d_{symbol} at η = 0.5, up to N = {drops.values('disks')[-1]}"
        claims.append(near(text, 2, inverse(exponent(drop_curve(drops, column)))).given(drops))
    order = ratio(noisy.result("psi6_local"), quiet.result("psi6_local"))
    text = "The dense phase is more ordered: local ψ₆ at η = 0.5 over η = 0"
    return [*claims, beyond(text, ">", 1, order).given([quiet, noisy])]


def check(study: Study) -> Claim:
    """That the drops' compact start leaves no trace."""
    grown = scans.noise(study).one(phi=PHI, tau=900, eta=0.5)
    placed = scans.drops(study).one(disks=grown.parameters["disks"])
    radii = (drop_shape(point, "gyration_radius")[1] for point in (placed, grown))
    text = "R_g of a drop that began as a square, over that of one grown from a random start"
    return near(text, 1, ratio(*radii)).given([placed, grown])


def reproduce(study: Study) -> list[Claim]:
    points, drops = scans.noise(study), scans.drops(study)
    draw_all(study, points, drops)
    return boundary(points) + shapes(points, drops)
