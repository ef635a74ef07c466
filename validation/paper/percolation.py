"""The percolation transition at the paper's sizes."""

from . import scans
from .claims import Claim, beyond, near, near_in_every_fit, not_comparable
from .cluster_fits import power, size_distribution
from .clusters import LARGE
from .estimates import Curve, Estimate, difference, first_crossing, propagate, ratio
from .study import Point, Points, Study, draw, guide

#: The exponent of P(n) by count in ordinary percolation, in two dimensions.
FISHER = 187 / 91


def threshold(points: Points, level: float = 0.5) -> Estimate:
    """Where the paper's Π passes a level."""
    curve = points.curve("phi", "spanning_probability")
    return propagate(lambda y: first_crossing(curve.x, y, level), curve.y, curve.error)


def threshold_runs(points: Points) -> Points:
    return points.around("phi", threshold(points).value)


def width(points: Points) -> Estimate:
    return difference(threshold(points, 0.75), threshold(points, 0.25))


def threshold_line(study: Study) -> Curve:
    """φ_c against τ."""
    points = scans.percolation_line(study)
    taus = points.values("tau")
    return Curve.of(taus, [threshold(points.where(tau=tau)) for tau in taus])


def draw_all(study: Study, points: Points, critical: Point) -> None:
    with study.figure("percolation", 3) as (fraction, spanning, distribution):
        for disks in points.values("disks"):
            line = points.where(disks=disks)
            draw(fraction, line.curve("phi", "largest_cluster_fraction"), f"N = {disks}")
            draw(spanning, line.curve("phi", "spanning_probability"))
        fraction.set(xlabel="φ", ylabel="p", title="Largest cluster, τ = 100")
        spanning.set(xlabel="φ", ylabel="Π", title="Spanning, τ = 100")
        curve = size_distribution(critical)
        draw(distribution, curve.known(), style="o")
        guide(distribution, curve.x, curve.y[0] * curve.x**-1.7, "α = 1.70")
        title = "N = {disks}, φ = {phi}".format(**critical.parameters)
        distribution.set(xscale="log", yscale="log", xlabel="n", ylabel="P(n)", title=title)


def exponents(critical: Point) -> list[Claim]:
    """The paper defines P(n) by count, but sets α + 1 against FISHER, as if it were by mass."""
    whole, end = critical.result("cluster_size_slope"), critical.parameters["disks"] / 4
    fits = [whole, power(size_distribution(critical).known().between(LARGE, end))]
    where = "at φ = {phi}, N = {disks}".format(**critical.parameters)
    claims = [
        near_in_every_fit(
            f"P(n) ∝ n^−α by count, {where}: α for all n, and from {LARGE}", 1.70, fits, 0.05
        ),
        not_comparable(
            "The first of those with P(n) by mass",
            "1.7 ± 0.05",
            str(difference(whole, Estimate(1, 0))),
        ),
        beyond("By count, it is below that of ordinary percolation", "<", FISHER, whole),
    ]
    return [claim.given([critical]) for claim in claims]


def along_tau(study: Study) -> list[Claim]:
    points = scans.percolation_line(study)
    longest = points.values("tau")[-1]
    passive, active = points.where(tau=0), points.where(tau=longest)
    return [
        beyond(
            f"φ_c falls with τ: τ = {longest:g} over τ = 0",
            "<",
            1,
            ratio(threshold(active), threshold(passive)),
        ).given(threshold_runs(active) + threshold_runs(passive)),
        not_comparable(
            "φ_c of passive disks, which the paper takes from another study",
            "0.558 ± 0.008",
            str(threshold(passive)),
        ).given(threshold_runs(passive)),
    ]


def reproduce(study: Study) -> list[Claim]:
    points = scans.percolation_sizes(study)
    sizes = points.values("disks")
    smallest, largest = points.where(disks=sizes[0]), points.where(disks=sizes[-1])
    phi_c = threshold(largest)
    critical = min(largest, key=lambda point: abs(point.parameters["phi"] - phi_c.value))
    draw_all(study, points, critical)
    return [
        near(f"φ_c at τ = 100, where Π = ½ for N = {sizes[-1]}", 0.46, phi_c, 0.01).given(
            threshold_runs(largest)
        ),
        beyond(
            f"Π sharpens with N: its width at {sizes[-1]} over {sizes[0]}",
            "<",
            1,
            ratio(width(largest), width(smallest)),
        ).given(threshold_runs(largest) + threshold_runs(smallest)),
        *exponents(critical),
        *along_tau(study),
    ]
