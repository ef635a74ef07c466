"""Percolation at τ = 100 in systems of up to a million disks, by finite-size scaling."""

import numpy as np

from activedisks._scaling import NU, first_guess, fit_scaling, scaling_variable

from . import scans
from .claims import Claim, near
from .cluster_fits import dimension, power, size_distribution
from .estimates import UNKNOWN, Array, Curve, Estimate, inverse, ratio
from .percolation import FISHER
from .study import Point, Points, Study, draw, guide

#: Ordinary percolation in two dimensions.
DIMENSION = 91 / 48
#: No wrapping probability counts as better known than this. A run that always wraps claims 0.
SMALLEST_ERROR = 0.03


def phi_and_length(points: Points) -> tuple[Array, Array]:
    """The length is the side of the box, in hundreds of diameters."""
    phi = np.array([point.parameters["phi"] for point in points.all])
    return phi, np.array([point.run.summary["box"] / 100 for point in points.all])


def fit_wrapping(points: Points) -> tuple[Estimate, Estimate]:
    """φ_c and ν, from a logistic curve of (φ − φ_c) L^(1/ν) through every wrapping probability."""
    if len(points.values("disks")) < 2 or len(points.all) < 6:
        return UNKNOWN, UNKNOWN
    wrapping, error = np.array([point.result("wrapping_probability") for point in points.all]).T
    data = *phi_and_length(points), wrapping
    fit = fit_scaling(*data, np.fmax(error, SMALLEST_ERROR), first_guess(*data))
    phi_c, inverse_nu, *_ = map(Estimate, fit.parameters, fit.errors(len(wrapping)))
    # Curves that do not steepen with the size have no threshold to give.
    return (phi_c, inverse(inverse_nu)) if inverse_nu.value > 0 else (UNKNOWN, UNKNOWN)


def exponents_in(point: Point, low: float) -> tuple[Estimate, Estimate]:
    """α and d_R over one decade of cluster sizes."""
    alpha = power(size_distribution(point).between(low, 10 * low))
    return alpha, dimension(point, "gyration_radius", low, 10 * low)


def local_structure(critical: Point, references: Points) -> Claim:
    """The largest run against small ones from two starts, which had a much longer warm-up."""
    ratios = [
        ratio(critical.result(key), reference.result(key))
        for key in ("acceptance", "mean_cluster_size")
        for reference in references
    ]
    text = "Its acceptance and ⟨n⟩ over those of small, long runs from two starts: the worst"
    return near(text, 1, max(ratios, key=lambda r: abs(r.value - 1)), 0.01).given(references)


def draw_all(
    study: Study, points: Points, critical: Point, phi_c: float, nu: float, decades: Array
) -> None:
    alphas, dimensions = zip(*(exponents_in(critical, low) for low in decades), strict=True)
    with study.figure("large", 4, 2) as (plain, scaled, distribution, drift):
        for disks in points.values("disks"):
            line = points.where(disks=disks)
            curve = line.curve("phi", "wrapping_probability")
            draw(plain, curve, f"N = {disks}")
            x = scaling_variable(*phi_and_length(line), phi_c, nu)
            draw(scaled, Curve(x, *curve[1:]), style="o")
        plain.set(xlabel="φ", ylabel="wrapping probability", title="τ = 100")
        scaled.set(
            xlabel="(φ − $φ_c$) (L / 100)$^{1/ν}$", title=f"$φ_c$ = {phi_c:.4f}, ν = {nu:.2f}"
        )
        scaled.locator_params(axis="x", nbins=5)
        curve = size_distribution(critical).known()
        draw(distribution, curve.scaled(y=curve.x**-FISHER), style="o")
        guide(distribution, curve.x, curve.y[0] * curve.x ** (FISHER - 1.7), "α = 1.70")
        title = "N = {disks}, φ = {phi}".format(**critical.parameters)
        distribution.set(
            xscale="log", yscale="log", xlabel="n", ylabel="P(n) n$^{187/91}$", title=title
        )
        distribution.set_ylim(top=4 * distribution.get_ylim()[1])  # Room for the legend.
        for values, name, limit, colour in (
            (alphas, "α", FISHER, "C0"),
            (dimensions, "$d_R$", DIMENSION, "C1"),
        ):
            draw(drift, Curve.of(decades * 10**0.5, values), name, f"{colour}o-")
            drift.axhline(limit, color=colour, ls="--", lw=1)
        drift.set(xscale="log", xlabel="n", ylim=(1.6, 2.5), title="Dashes: ordinary percolation")


def reproduce(study: Study) -> list[Claim]:
    points = scans.scaling(study)
    steady = points.steady()
    phi_c, nu = fit_wrapping(steady)
    critical = points.one(disks=points.values("disks")[-1])
    # The last decade ends at a hundredth of the system, or at 1000 in the quick version.
    decades = 10 ** np.arange(0.5, study.choose(3.1, 2.1), 0.5)
    draw_all(study, points, critical, phi_c.value, nu.value, decades)

    low, middle, high = decades[-1] / 10, decades[-1], decades[-1] * 10
    alpha = power(size_distribution(critical).between(low, high))
    fractal = dimension(critical, "gyration_radius", middle, high)
    where = f"at N = {critical.parameters['disks']}, for n from {low:g} to {high:g}"
    runs = f"{len(steady.all)} steady runs up to N = {max(steady.values('disks'), default=0)}"
    return [
        near(f"φ_c from {runs}, against the paper", 0.46, phi_c, 0.01),
        near("ν from the same, against ordinary percolation", NU, nu),
        near(f"α by count {where}, against the paper", 1.70, alpha, 0.05).given([critical]),
        near("The same α, against ordinary percolation", FISHER, alpha, 0.05).given([critical]),
        near(f"Its d_R from n = {middle:g}, likewise", DIMENSION, fractal, 0.05).given([critical]),
        local_structure(critical, scans.two_starts(study)),
    ]
