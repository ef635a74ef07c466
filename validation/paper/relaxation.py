"""The self-intermediate scattering function: its shape, its relaxation time, and decoupling."""

from typing import NamedTuple

import numpy as np

from . import scans
from .claims import Claim, beyond, near
from .estimates import UNKNOWN, Curve, Estimate, difference, exponent, ratio
from .study import Point, Points, Study, draw, guide

#: The paper's wave number.
Q = scans.WAVE_NUMBERS[0]
#: D t_r there, for Fickian motion.
FICKIAN = Estimate(np.log(5) / Q**2, 0)
#: The final decay of F_s is taken between these values.
LATE, LAST = 0.6, 0.1


class Plateau(NamedTuple):
    height: Estimate
    #: How far the local exponent β of F_s = exp(−t^β) lies below that of the final decay. Motion
    #: that only turns from ballistic to diffusive has no such dip.
    depth: Estimate


def scattering(point: Point) -> Curve:
    return point.curve("self_scattering", "lag", "f_s", q=Q)


def relaxation_times(point: Point) -> Curve:
    return point.curve("relaxation", "q", "relaxation_time")


def stretching(f_s: Curve) -> Estimate:
    """β in F_s = exp(−t^β)."""
    return exponent(Curve(f_s.x, -np.log(f_s.y), f_s.error / f_s.y), one_run=True)


def final_stretching(f_s: Curve) -> Estimate:
    decaying = np.minimum.accumulate(f_s.y) > LAST
    return stretching(f_s.where(decaying & (f_s.y <= LATE)))


def plateau(f_s: Curve) -> Plateau:
    """The flattest stretch of a factor of three in time, before the final decay."""
    starts = f_s.x[np.minimum.accumulate(f_s.y) > LATE]
    windows = [f_s.between(t, 3.5 * t) for t in starts[3.5 * starts <= starts.max(initial=0)]]
    if not windows:
        return Plateau(UNKNOWN, UNKNOWN)
    flattest = min(windows, key=lambda window: stretching(window).value)
    # The error of a value that may lie anywhere in the window.
    height = Estimate(float(flattest.y.mean()), float(np.ptp(flattest.y) / np.sqrt(12)))
    return Plateau(height, difference(final_stretching(f_s), stretching(flattest)))


def draw_all(study: Study, decoupling: Curve) -> None:
    with study.figure("relaxation", 3) as (decay, times, product):
        for point in scans.examples(study) + scans.gel(study):
            gel = point.parameters["phi"] != scans.PHI
            draw(decay, scattering(point), style="-")
            draw(
                times, relaxation_times(point), "gel" if gel else f"τ = {point.parameters['tau']:g}"
            )
        q = np.array([0.1, 3])
        guide(times, q, 30 / q**2, "1 / q²")
        draw(product, decoupling)
        guide(product, decoupling.x, np.full(len(decoupling.x), FICKIAN.value), "Fickian")
        logs = {"xscale": "log", "yscale": "log"}
        decay.set(xscale="log", xlabel="t", ylabel="$F_s$", title=f"φ = {scans.PHI}, q = {Q}")
        times.set(xlabel="q", ylabel="$t_r$", title="Relaxation time", xlim=(0.04, 100), **logs)
        product.set(xlabel="τ", ylabel="D $t_r$", title=f"Decoupling, q = {Q}", **logs)


def shape(line: Points) -> list[Claim]:
    fluid, lower, upper = (line.one(tau=tau) for tau in (1, 100, 900))
    low, high = plateau(scattering(lower)), plateau(scattering(upper))
    return [
        near("F_s decays as exp(−t^β) at τ = 1: β", 1, final_stretching(scattering(fluid))).given(
            [fluid]
        ),
        beyond("F_s has a plateau at τ = 900: the dip in the local β", ">", 0, high.depth).given(
            [upper]
        ),
        beyond(
            "The plateau's height changes with τ: its rise from τ = 100 to 900",
            ">",
            0,
            difference(high.height, low.height),
        ).given([lower, upper]),
    ]


def wave_numbers(line: Points) -> list[Claim]:
    def slope(point: Point, low: float, high: float = np.inf) -> Estimate:
        return exponent(relaxation_times(point).between(low, high), one_run=True)

    fluid, clusters = line.one(tau=1), line.one(tau=900)
    short, long = slope(clusters, Q), slope(clusters, 0, 0.15)
    return [
        near(f"t_r ∝ q^x at τ = 1, for q ≤ {Q}", -2, slope(fluid, 0, Q)).given([fluid]),
        beyond(f"t_r depends weakly on q at τ = 900: x for q ≥ {Q}", ">", -1, short).given(
            [clusters]
        ),
        beyond(
            "It turns towards Fickian at low q: the change in x, for q ≤ 0.15",
            "<",
            0,
            difference(long, short),
        ).given([clusters]),
    ]


def reproduce(study: Study) -> list[Claim]:
    line, gel = scans.line(study), scans.gel(study).one()
    decoupling = line.curve("tau", "decoupling").between(1)
    draw_all(study, decoupling)
    growth = ratio(decoupling.at(10_000), decoupling.at(1))
    decades = Estimate(np.log10(growth.value), growth.error / growth.value / np.log(10))
    return [
        *shape(line),
        *wave_numbers(line),
        near("D t_r grows from τ = 1 to 10⁴, in decades", 3, decades).given(
            line.where(tau=1) + line.where(tau=10_000)
        ),
        beyond(
            "The gel decouples too: D t_r over its Fickian value, at φ = 0.49, τ = 900",
            ">",
            1,
            ratio(gel.result("decoupling"), FICKIAN),
        ).given([gel]),
    ]
