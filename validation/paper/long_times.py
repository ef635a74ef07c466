"""The paper's two laws for large τ, on runs that only the event engine can afford."""

from . import scans
from .claims import Claim, near
from .estimates import exponent, ratio
from .scans import PHI
from .study import Points, Study, draw, guide

#: The result, its symbol, and the paper's power of τ.
LAWS = [("mean_cluster_size", "⟨n⟩", 0.5), ("diffusion", "D", -1.0)]


def largest_systems(runs: Points) -> Points:
    """One for each τ."""
    lines = [runs.where(tau=tau) for tau in runs.values("tau")]
    return Points([line.one(disks=line.values("disks")[-1]) for line in lines])


def draw_all(study: Study, runs: Points) -> None:
    with study.figure("long-times", len(LAWS)) as panels:
        for axes, (key, symbol, power) in zip(panels, LAWS, strict=True):
            for disks in runs.values("disks"):
                draw(axes, runs.where(disks=disks).curve("tau", key), f"N = {disks}")
            tau, y, _ = largest_systems(runs).curve("tau", key)
            guide(axes, tau, y[:1] * (tau / tau[:1]) ** power, f"τ^{power:g}")
            axes.set(xscale="log", yscale="log", xlabel="τ", ylabel=symbol, title=f"φ = {PHI}")


def check(study: Study) -> list[Claim]:
    """How much the size of the system matters at the largest τ."""
    runs = scans.long_persistence(study)
    tau = runs.values("tau")[-1]
    small, large = runs.values("disks")
    pair = [runs.one(tau=tau, disks=disks) for disks in (large, small)]
    return [
        near(
            f"{symbol} at τ = {tau:g}: N = {large} over N = {small}",
            1,
            ratio(*(point.result(key) for point in pair)),
        ).given(pair)
        for key, symbol, _ in LAWS
    ]


def reproduce(study: Study) -> list[Claim]:
    runs = scans.long_persistence(study)
    draw_all(study, runs)
    line = largest_systems(runs)
    taus = line.values("tau")
    return [
        near(
            "{} ∝ τ^x at φ = {}, from τ = {:g} to {:g}".format(symbol, PHI, *ends),
            power,
            exponent(line.between("tau", *ends).curve("tau", key)),
        ).given(line.between("tau", *ends))
        for key, symbol, power in LAWS
        for ends in ((taus[0], taus[-2]), (taus[1], taus[-1]))
    ]
