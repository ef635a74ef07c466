"""The cluster phase: the distribution of sizes, the shapes and the structure factor."""

import numpy as np

from . import scans
from .claims import Claim, beyond, near_in_every_fit
from .cluster_fits import dimension, lengths, power_with_cutoff, size_distribution
from .estimates import Curve, Estimate, misfit_ratio, ratio
from .scans import DENSE_PHI, PHI
from .study import Point, Points, Study, draw, guide

#: The paper gives no range for its fits. One of ours takes every cluster, and one starts here.
LARGE = 10
#: The column, its symbol, and the paper's dimension.
LENGTHS = (("gyration_radius", "R", 1.71), ("end_to_end", "ℓ", 1.60))


def structure_factor(point: Point) -> Curve:
    return point.curve("structure_factor", "q", "s")


def draw_all(study: Study, line: Points) -> None:
    with study.figure("clusters", 4, 2) as (small, large, shapes, structure):
        for tau in line.values("tau"):
            point, label = line.one(tau=tau), f"τ = {tau:g}"
            draw(small, size_distribution(point).known().between(1, 60), label)
            draw(large, size_distribution(point).known())
            draw(structure, structure_factor(point), label, "-")
        n = np.array([LARGE, 200])
        guide(large, n, 4 * n**-1.7, "α = 1.7")
        for column, symbol, stated in LENGTHS:
            curve = lengths(line.one(tau=900), column)
            draw(shapes, curve, "$R_g$" if symbol == "R" else symbol, "o")
            through = np.interp(3 * LARGE, curve.x, curve.y)
            law = through * (curve.x / (3 * LARGE)) ** (1 / stated)
            guide(shapes, curve.x, law, f"d = {stated:.2f}", "k--" if symbol == "R" else "k:")
        logs = {"xscale": "log", "yscale": "log"}
        small.set(yscale="log", xlabel="n", ylabel="P(n)", title=f"φ = {PHI}")
        large.set(xlabel="n", ylabel="P(n)", title="The same, on logarithmic axes", **logs)
        shapes.set(xlabel="n", ylabel="length", title=f"φ = {PHI}, τ = 900", **logs)
        structure.set(xlabel="q", ylabel="S(q)", title=f"φ = {PHI}", **logs)


def exponential(point: Point) -> Claim:
    curve = size_distribution(point).known()
    text = "P(n) is exponential at τ = {tau:g}: its misfit over that of a power law"
    ours = misfit_ratio(curve, curve.x, np.log(curve.x))
    return beyond(text.format(**point.parameters), "<", 1, ours).given([point])


def cutoff_law(point: Point) -> Claim:
    curve = size_distribution(point).known()
    return near_in_every_fit(
        f"P(n) ∝ n^−α exp(−n/n*) by count, at τ = 900: α for all n, and from {LARGE}",
        1.7,
        [point.result("cluster_size_exponent"), power_with_cutoff(curve.between(LARGE))],
    ).given([point])


def dimensions(point: Point) -> list[Claim]:
    where = "at φ = {phi:g}, τ = {tau:g}".format(**point.parameters)
    return [
        near_in_every_fit(
            f"d_{symbol} {where}: for all n, and from {LARGE}",
            stated,
            [dimension(point, column, low) for low in (2, LARGE)],
            0.05,
        ).given([point])
        for column, symbol, stated in LENGTHS
    ]


def structure_grows(line: Points, name: str, low: float, high: float) -> Claim:
    def mean(point: Point) -> Estimate:
        band = structure_factor(point).between(low, high)
        return Estimate(float(band.y.mean()), float(band.error.mean()))

    pair = [line.one(tau=900), line.one(tau=1)]
    text = f"S(q) grows {name}, q = {low:g} to {high:g}: τ = 900 over τ = 1"
    return beyond(text, ">", 1, ratio(*map(mean, pair))).given(pair)


def reproduce(study: Study) -> list[Claim]:
    points = scans.shapes(study)
    line = points.where(phi=PHI)
    draw_all(study, line)
    return [
        exponential(line.one(tau=1)),
        exponential(line.one(tau=10)),
        cutoff_law(line.one(tau=900)),
        *dimensions(line.one(tau=900)),
        *dimensions(points.one(phi=DENSE_PHI)),
        structure_grows(line, "at long waves", 0, 0.3),
        structure_grows(line, "at its peak", 6, 7.5),
    ]
