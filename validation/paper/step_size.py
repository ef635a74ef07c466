"""Whether the results depend on δ0, when δ0 τ is held fixed and time is counted in 1 / δ0."""

from . import scans
from .claims import Claim, near
from .estimates import Estimate, ratio
from .study import Study


def reproduce(study: Study) -> list[Claim]:
    points = scans.step_sizes(study)
    steps = points.values("delta0")
    fine, coarse = pair = [points.one(delta0=delta0) for delta0 in (steps[0], steps[-1])]

    def unchanged(name: str, key: str, scale: float = 1) -> Claim:
        change = ratio(ratio(fine.result(key), coarse.result(key)), Estimate(scale, 0))
        text = f"{name} does not depend on δ0: δ0 = {steps[0]} over {steps[-1]}, at δ0 τ = 10"
        return near(text, 1, change).given(pair)

    return [
        unchanged("D/δ0", "diffusion", steps[0] / steps[-1]),
        unchanged("⟨n⟩", "mean_cluster_size"),
        unchanged("The breadth of P(n), Σn²/N,", "weighted_cluster_size"),
    ]
