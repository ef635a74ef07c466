"""Percolation at τ = 100 in systems of up to a million disks, by finite-size scaling."""

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from .claims import Claim, Verdict, near
from .clusters import shape_curve, size_distribution
from .estimates import UNKNOWN, Array, Curve, Estimate, exponent, inverse, ratio
from .study import Point, Points, Study, draw, guide

#: Ordinary percolation in two dimensions.
ALPHA, DIMENSION, NU = 187 / 91, 91 / 48, 4 / 3
#: No wrapping probability counts as better known than this. A run that always wraps claims 0.
SMALLEST_ERROR = 0.03


def run(
    study: Study, name: str, disks: int, phis: list[float], sweeps: int, **more: object
) -> Points:
    warmup = study.choose(6000, 3000)
    settings = {"tau": 100, "warmup": warmup, "sample_every": 200, "measure": "shapes"} | more
    return study.scan(f"{name}-{disks}", disks=disks, phi=phis, sweeps=sweeps, **settings)


def scaling_variable(points: Points, phi_c: float, nu: float) -> Array:
    phi = np.array([point.parameters["phi"] for point in points.all])
    box = np.array([point.run.summary["box"] for point in points.all])
    return np.asarray((phi - phi_c) * (box / 100) ** (1 / nu))


def fit_wrapping(points: Points) -> tuple[Estimate, Estimate]:
    """φ_c and ν, from a logistic curve of (φ − φ_c) L^(1/ν) through every wrapping probability."""
    wrapping, error = np.array([point.result("wrapping_probability") for point in points.all]).T
    error = np.fmax(error, SMALLEST_ERROR)

    def residuals(p: Array) -> Array:
        return np.asarray(
            (expit(p[2] + p[3] * scaling_variable(points, p[0], p[1])) - wrapping) / error
        )

    fit = least_squares(residuals, [0.48, 1, 0, 50], bounds=([0.4, 0.3, -5, 0], [0.55, 5, 5, 1e3]))
    # Scatter beyond the error bars widens the errors of the fit.
    misfit = max(1.0, 2 * fit.cost / (len(wrapping) - len(fit.x)))
    errors = np.sqrt(np.diag(np.linalg.pinv(fit.jac.T @ fit.jac)) * misfit)
    return Estimate(fit.x[0], errors[0]), Estimate(fit.x[1], errors[1])


def exponents_in(point: Point, low: float) -> tuple[Estimate, Estimate]:
    """α and d_R over one decade of cluster sizes."""
    slope = exponent(size_distribution(point).between(low, 10 * low))
    radii, counts = (
        shape_curve(point, "gyration_radius"),
        point.run.tables["cluster_shapes"]["count"],
    )
    sizes, means = [], []
    for edge in low * 10 ** np.linspace(0, 1, 5, endpoint=False):
        weights = counts * (radii.x >= edge) * (radii.x < edge * 10**0.2)
        if weights.sum() < 10:
            return UNKNOWN, UNKNOWN
        sizes.append(np.average(radii.x, weights=weights))
        means.append(np.average(radii.y, weights=weights))
    # One cluster is seen in many frames, so the error comes from the scatter about the line.
    (growth, _), covariance = np.polyfit(np.log(sizes), np.log(means), 1, cov=True)
    return Estimate(-slope.value, slope.error), inverse(Estimate(growth, np.sqrt(covariance[0, 0])))


def steadiness(critical: Point, references: Points) -> Claim:
    """The largest run against small ones from two different starts, warmed up ten times as long."""
    ratios = [
        ratio(critical.result(key), reference.result(key))
        for key in ("acceptance", "mean_cluster_size")
        for reference in references.all
    ]
    text = "Steady: acceptance and ⟨n⟩ over those of long runs from two starts, the worst ratio"
    return near(text, 1, max(ratios, key=lambda r: abs(r.value - 1)), "", 0.01)


def draw_all(
    study: Study, points: Points, critical: Point, phi_c: float, nu: float, decades: Array
) -> None:
    alphas, dimensions = zip(*(exponents_in(critical, low) for low in decades), strict=True)
    with study.figure("large", 4, 2) as (plain, scaled, distribution, drift):
        for disks in points.values("disks"):
            line = points.where(disks=disks)
            curve = line.curve("phi", "wrapping_probability")
            draw(plain, curve, f"N = {disks}")
            draw(scaled, Curve(scaling_variable(line, phi_c, nu), *curve[1:]), style="o")
        plain.set(xlabel="φ", ylabel="wrapping probability", title="τ = 100")
        scaled.set(
            xlabel="(φ − $φ_c$) (L / 100)$^{1/ν}$", title=f"$φ_c$ = {phi_c:.4f}, ν = {nu:.2f}"
        )
        curve = size_distribution(critical)
        draw(distribution, curve.scaled(y=curve.x**-ALPHA), style="o")
        guide(distribution, curve.x, curve.y[0] * curve.x ** (ALPHA - 1.7), "α = 1.70")
        title = "N = {disks}, φ = {phi}".format(**critical.parameters)
        distribution.set(
            xscale="log", yscale="log", xlabel="n", ylabel="P(n) n$^{187/91}$", title=title
        )
        distribution.set_ylim(top=4 * distribution.get_ylim()[1])  # Room for the legend.
        for values, name, limit, colour in (
            (alphas, "α", ALPHA, "C0"),
            (dimensions, "$d_R$", DIMENSION, "C1"),
        ):
            draw(drift, Curve.of(decades * 10**0.5, values), name, f"{colour}o-")
            drift.axhline(limit, color=colour, ls="--", lw=1)
        drift.set(xscale="log", xlabel="n", ylim=(1.6, 2.5), title="Dashes: ordinary percolation")


def reproduce(study: Study) -> list[Claim]:
    # The smaller systems find the threshold, and the larger ones are then placed on it.
    points = Points([])
    phis = [0.47, 0.48, 0.49, 0.5, 0.51]
    for disks, sweeps in study.choose(
        ((4000, 60_000), (16_000, 30_000), (64_000, 12_000)), ((2000, 20_000), (8000, 8000))
    ):
        points += run(study, "scaling", disks, phis, sweeps)
    centre = round(fit_wrapping(points)[0].value, 3)
    for disks, offsets, sweeps in study.choose(
        ((250_000, [-0.005, 0, 0.005], 6000), (1_000_000, [0], 6000)),
        ((32_000, [-0.01, 0, 0.01], 5000),),
    ):
        points += run(study, "scaling", disks, [round(centre + x, 3) for x in offsets], sweeps)
    phi_c, nu = fit_wrapping(points)

    largest = points.where(disks=points.values("disks")[-1])
    critical = min(largest.all, key=lambda point: abs(point.parameters["phi"] - phi_c.value))
    disks, phi = critical.parameters["disks"], critical.parameters["phi"]
    references = run(
        study,
        "steady",
        study.choose(8000, 2000),
        [phi],
        study.choose(60_000, 30_000),
        init=["random", "lattice"],
        warmup=study.choose(60_000, 30_000),
    )
    # The last decade ends at a hundredth of the system, or at 1000 in the quick version.
    decades = 10 ** np.arange(0.5, study.choose(3.1, 2.1), 0.5)
    draw_all(study, points, critical, phi_c.value, nu.value, decades)

    alpha, dimension = exponents_in(critical, decades[-1])
    where = f"for n from {decades[-1]:g} to {10 * decades[-1]:g}, N = {disks}"
    topic = "percolation"
    drifting = points.drifting()
    return [
        near(f"φ_c at τ = 100, by finite-size scaling up to N = {disks}", 0.46, phi_c, topic, 0.01),
        near(f"α {where}", 1.70, alpha, topic, 0.05),
        near(f"d_R {where}", 1.71, dimension, topic, 0.05),
        near("The same α against ordinary percolation, 187/91", ALPHA, alpha, topic, 0.05),
        near("The same d_R against ordinary percolation, 91/48", DIMENSION, dimension, topic, 0.05),
        near("ν against ordinary percolation, 4/3", NU, nu, topic),
        steadiness(critical, references),
        Claim(
            "Steady: scaling runs that warn of a drift",
            "",
            f"{drifting} of {len(points.all)}",
            Verdict.UNRESOLVED if drifting else Verdict.AGREES,
        ),
    ]
