"""The mean cluster size: its growth with τ, its collapse, and the kinetic model."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from activedisks.theory import AggregationModel

from . import scans
from .claims import ABOUT, Claim, beyond, near, near_in_every_fit, not_comparable
from .estimates import Array, Curve, Estimate, exponent, first_crossing, propagate, ratio
from .scans import PHI
from .study import Points, Study, draw, guide

#: The paper's κ, in λ = κ τ* / τ.
KAPPA = 3
#: The τ / τ* at which the model's size, √(1 + 4/λ), is 2.
DOUBLING = 3 * KAPPA / 4
#: τ* ∝ 1/φ is claimed for φ ≪ 1, which is taken to end here.
LOW_PHI = 0.03


def sizes(line: Points) -> Curve:
    return line.curve("tau", "mean_cluster_size")


def growth(line: Points) -> Curve:
    """The mean size over its equilibrium value, against τ."""
    return sizes(line).between(1).scaled(y=sizes(line).at(0).value)


def crossover_time(curve: Curve) -> Estimate:
    """τ*. A collapse leaves a factor free: ours makes the size double where the model's does."""

    def doubling(y: Array) -> float:
        # The model is a straight line on these axes, so a coarse grid of τ costs little.
        excess = np.log(np.fmax(y**2 - 1, 1e-9))
        return float(np.exp(first_crossing(np.log(curve.x), excess, np.log(3))))

    return propagate(lambda y: doubling(y) / DOUBLING, curve.y, curve.error)


def crossover_times(grid: Points) -> Curve:
    phis = grid.values("phi")
    return Curve.of(phis, [crossover_time(growth(grid.where(phi=phi))) for phi in phis])


def crossover_runs(grid: Points) -> Points:
    """Those on which the τ* of these packing fractions rest."""
    times, runs = crossover_times(grid), grid.where(tau=0)
    for phi, time in zip(times.x, times.y, strict=True):
        runs += grid.where(phi=phi).around("tau", DOUBLING * time)
    return runs


def collapsed(grid: Points) -> dict[float, Curve]:
    """By φ: the growth against τ / τ*, without the runs that are not steady."""
    curves = {}
    for phi, time in zip(*crossover_times(grid)[:2], strict=True):
        line = grid.where(phi=phi)
        curve = growth(line)
        curves[phi] = curve.where(np.isin(curve.x, line.steady().values("tau"))).scaled(x=time)
    return curves


def model_sizes(scaled_tau: Array, kappa: float) -> Array:
    return np.array([AggregationModel(kappa / x).weighted_cluster_size() for x in scaled_tau])


def fit_model(curve: Curve) -> tuple[Estimate, Estimate]:
    """κ, and the rms misfit of ln(size)."""

    def fit(y: Array) -> tuple[float, float]:
        def misfit(log_kappa: float) -> float:
            return float(np.mean(np.log(y / model_sizes(curve.x, np.exp(log_kappa))) ** 2))

        best = minimize_scalar(misfit, bounds=(-5, 10), method="bounded")
        return float(np.exp(best.x)), float(np.sqrt(best.fun))

    return propagate(lambda y: fit(y)[0], *curve[1:]), propagate(lambda y: fit(y)[1], *curve[1:])


def scatter(curve: Curve) -> Estimate:
    """The rms distance of ln y from a smooth curve: a quartic in ln x."""
    degree, x = 4, np.log(curve.x)
    if len(x) <= 2 * degree:
        return Estimate(np.nan, np.nan)

    def rms(y: Array) -> float:
        residuals = np.log(y) - np.polyval(np.polyfit(x, np.log(y), degree), x)
        return float(np.sqrt(residuals @ residuals / (len(x) - degree - 1)))

    return propagate(rms, curve.y, curve.error)


def draw_all(study: Study, grid: Points) -> None:
    with study.figure("growth", 3) as (plain, scaled, crossover):
        for phi, curve in collapsed(grid).items():
            draw(plain, sizes(grid.where(phi=phi)).between(1), f"φ = {phi:g}")
            draw(scaled, curve, style="o")
        x = np.geomspace(0.01, 1000, 60)
        guide(scaled, x, model_sizes(x, KAPPA), f"kinetic model, κ = {KAPPA}", "k-")
        times = crossover_times(grid)
        draw(crossover, times)
        guide(crossover, times.x, times.y[:1] * times.x[:1] / times.x, "1 / φ")
        logs = {"xscale": "log", "yscale": "log"}
        plain.set(xlabel="τ", ylabel="⟨n⟩", title="Mean cluster size", **logs)
        scaled.set(xlabel="τ / τ*", ylabel="⟨n⟩ / ⟨n⟩ at τ = 0", title="Collapse", **logs)
        crossover.set(xlabel="φ", ylabel="τ*", title="Crossover", **logs)
        crossover.tick_params(which="minor", labelbottom=False)


def check(study: Study) -> Claim:
    """How much the size of the system matters."""
    pair = [scans.shapes(study).one(phi=PHI, tau=900), scans.line(study).one(tau=900)]
    text = "⟨n⟩ at τ = 900: N = {} over N = {}".format(*(p.parameters["disks"] for p in pair))
    return near(text, 1, ratio(*(p.result("mean_cluster_size") for p in pair))).given(pair)


def reproduce(study: Study) -> list[Claim]:
    grid = scans.grid(study)
    draw_all(study, grid)
    line, low = grid.where(phi=PHI), grid.between("phi", 0, LOW_PHI)
    ends = sorted({900, round(line.values("tau")[-1])})
    curves = collapsed(grid)
    # Far below τ* every curve is 1, which would flatter both fits.
    pooled = Curve(*map(np.concatenate, zip(*curves.values(), strict=True))).between(0.1)
    kappa, misfit = fit_model(pooled)
    fits = beyond("The kinetic model fits the same runs: rms misfit of ln⟨n⟩", "<", ABOUT, misfit)
    worst = np.abs(np.log(pooled.y / model_sizes(pooled.x, kappa.value))).max()
    runs = f"{len(pooled.x)} steady runs with τ ≥ τ*/10"
    return [
        near_in_every_fit(
            f"⟨n⟩ ∝ τ^x at φ = {PHI}, from τ = 100 to {' and to '.join(map(str, ends))}",
            0.5,
            [exponent(sizes(line).between(100, end)) for end in ends],
        ).given(line.between("tau", 100)),
        beyond(
            f"⟨n⟩ grows with φ: φ = {scans.DENSE_PHI} over {PHI}, at τ = 100",
            ">",
            1,
            ratio(sizes(grid.where(phi=scans.DENSE_PHI)).at(100), sizes(line).at(100)),
        ).given(grid.where(tau=100).between("phi", PHI)),
        beyond(f"⟨n⟩ collapses: rms scatter of ln⟨n⟩, in {runs}", "<", ABOUT, scatter(pooled)),
        replace(fits, ours=f"{fits.ours}; {worst:.2f} in the worst run"),
        not_comparable("κ of that fit, which the factor in τ* sets", f"{KAPPA}", str(kappa)),
        not_comparable(f"τ* at φ = {PHI}", "only drawn", str(crossover_time(growth(line)))).given(
            crossover_runs(line)
        ),
        near(f"τ* ∝ φ^x, for φ ≤ {LOW_PHI}", -1, exponent(crossover_times(low))).given(
            crossover_runs(low)
        ),
    ]
