"""The paper's two laws for large τ, on runs that only the event engine can afford."""

from . import scans
from .claims import Claim, near
from .estimates import exponent, ratio
from .scans import PHI
from .study import Points, Study, draw, guide

#: The result, its symbol, and the paper's power of τ.
LAWS = [("mean_cluster_size", "⟨n⟩", 0.5), ("diffusion", "D", -1.0)]


def full_line(runs: Points) -> Points:
    """The size of system that has every τ."""
    return runs.where(disks=runs.values("disks")[0])


def draw_all(study: Study, runs: Points) -> None:
    with study.figure("long-times", len(LAWS)) as panels:
        for axes, (key, symbol, power) in zip(panels, LAWS, strict=True):
            for disks in runs.values("disks"):
                draw(axes, runs.where(disks=disks).curve("tau", key), f"N = {disks}")
            tau, y, _ = full_line(runs).curve("tau", key)
            guide(axes, tau, y[:1] * (tau / tau[:1]) ** power, f"τ^{power:g}")
            axes.set(xscale="log", yscale="log", xlabel="τ", ylabel=symbol, title=f"φ = {PHI}")


def check(study: Study) -> list[Claim]:
    """How much the size of the system matters."""
    runs = scans.long_persistence(study)
    small, large = runs.values("disks")
    return [
        near(
            f"{symbol} at τ = {tau:g}: N = {large} over N = {small}",
            1,
            ratio(*(runs.one(tau=tau, disks=disks).result(key) for disks in (large, small))),
        ).given(runs.where(tau=tau))
        for tau in runs.where(disks=large).values("tau")
        for key, symbol, _ in LAWS
    ]


def reproduce(study: Study) -> list[Claim]:
    runs = scans.long_persistence(study)
    draw_all(study, runs)
    line = full_line(runs)
    taus = line.values("tau")
    return [
        near(
            "{} ∝ τ^x at φ = {}, from τ = {:g} to {:g}".format(symbol, PHI, *ends),
            power,
            exponent(line.between("tau", *ends).curve("tau", key)),
        ).given(line.between("tau", *ends))
        for key, symbol, power in LAWS
        for ends in ((taus[0], taus[-2]), (taus[0], taus[-1]))
    ]
