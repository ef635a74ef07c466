"""The paper's two laws for large τ, on runs that only the event engine can afford."""

from . import scans
from .claims import Claim, near
from .estimates import exponent, ratio
from .scans import PHI
from .study import Points, Study, draw, guide

#: The last grows with N only if the disks gather in a heap.
SYMBOLS = {"mean_cluster_size": "⟨n⟩", "diffusion": "D", "weighted_cluster_size": "Σn²/N"}
#: The paper's powers of τ.
POWERS = {"mean_cluster_size": 0.5, "diffusion": -1.0}


def draw_all(study: Study, runs: Points) -> None:
    small, large = runs.values("disks")
    with study.figure("long-times", len(SYMBOLS) + 1, 2) as (*panels, picture):
        for axes, (key, symbol) in zip(panels, SYMBOLS.items(), strict=True):
            for disks in runs.values("disks"):
                draw(axes, runs.where(disks=disks).curve("tau", key), f"N = {disks}")
            if power := POWERS.get(key):
                tau, y, _ = runs.where(disks=small).curve("tau", key)
                guide(axes, tau, y[:1] * (tau / tau[:1]) ** power, f"τ^{power:g}")
            axes.set(xscale="log", yscale="log", xlabel="τ", ylabel=symbol, title=f"φ = {PHI}")
        last = runs.one(disks=large, tau=runs.values("tau")[-1])
        study.show(picture, last, "--no-inset")
        picture.set_title("N = {disks}, τ = {tau:g}".format(**last.parameters))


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
        for key, symbol in SYMBOLS.items()
    ]


def reproduce(study: Study) -> list[Claim]:
    runs = scans.long_persistence(study)
    draw_all(study, runs)
    lines = {disks: runs.where(disks=disks) for disks in runs.values("disks")}
    return [
        near(
            f"{SYMBOLS[key]} ∝ τ^x at φ = {PHI} and N = {disks}, "
            f"from τ = {line.values('tau')[0]:g} to {line.values('tau')[-1]:g}",
            power,
            exponent(line.curve("tau", key)),
        ).given(line)
        for key, power in POWERS.items()
        for disks, line in lines.items()
    ]
