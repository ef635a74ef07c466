"""Every run of the reproduction. Several topics read the same scan.

The cluster phase relaxes over hundreds of τ, so the warm-ups are that long. Each run says for
itself whether that was enough.
"""

import numpy as np

from .study import Point, Points, Study

#: The paper's comes first, because a summary's `decoupling` is at the first.
WAVE_NUMBERS = [1.2, 0.05, 0.15, 0.45, 3.6, 9.6]
#: The paper's examples of the cluster phase are all at this packing fraction.
PHI = 0.12
#: Its examples of noise are at this one.
DENSE_PHI = 0.31


def lengths(study: Study) -> dict[str, object]:
    """For the fluid and the cluster phase."""
    return {
        "warmup": study.choose("10000 + 400 tau", "2000 + 100 tau"),
        "sweeps": study.choose("50000 + 800 tau", "10000 + 150 tau"),
        "sample_every": "100 + 0.5 tau",
    }


def persistence_times(study: Study) -> list[float]:
    return study.choose([0, 1, 3, 10, 30, 100, 300, 900, 3000], [0, 1, 10, 30, 100, 300, 900])


def free(study: Study) -> Points:
    return study.scan(
        "free",
        disks=study.choose(10_000, 2000),
        phi=0,
        tau=[0, 1, 10, 100, 1000],
        sweeps="2000 + 100 tau",
    )


def free_replicas(study: Study) -> Points:
    return study.replicas(
        "free-replicas",
        24,
        disks=study.choose(1000, 250),
        phi=0,
        tau=[0, 1, 10, 100, 1000],
        sweeps="500 + 10 tau",
        measure="msd",
    )


def line(study: Study) -> Points:
    """The paper's φ across its whole range of τ, with all of the dynamics."""
    points = study.scan(
        "line",
        disks=study.choose(1000, 500),
        phi=PHI,
        tau=persistence_times(study),
        measure=["msd", "shapes", "fs", "vanhove"],
        q=WAVE_NUMBERS,
        **lengths(study),
    )
    if study.quick:
        return points
    # A few large clusters hold most of the disks here, and they last for about 1000 τ.
    return points + study.scan(
        "line-end",
        disks=1000,
        phi=PHI,
        tau=10_000,
        warmup="500 tau",
        sweeps="2000 tau",
        sample_every="1 tau",
        measure=["msd", "clusters", "fs"],
        q=WAVE_NUMBERS[::2],
    )


def long_persistence(study: Study) -> Points:
    """The paper's φ, up to ten times its largest τ. All but the first are run in two sizes."""

    def scan(name: str, disks: int, tau: object, warmup: int, sweeps: int, **more: str) -> Points:
        return study.scan(
            name,
            engine="event",
            phi=PHI,
            disks=study.choose(disks, disks // 16),
            tau=tau,
            warmup=f"{study.choose(warmup, 50)} tau",
            sweeps=f"{study.choose(sweeps, 100)} tau",
            sample_every="2 tau",
            origin_every="4 tau",
            measure=["msd", "clusters"],
            **more,
        )

    return (
        scan("long", 4000, [3000, 30_000], 2000, 5000)
        + scan("long-slow", 4000, 10_000, 2000, 15_000)
        + scan("long-end", 4000, 100_000, 8000, 32_000)
        # These two begin as one heap, to show whether it melts.
        + scan("long-large", 16_000, 10_000, 2000, 9000, init="slab")
        + scan("long-large-middle", 16_000, 30_000, 6000, 10_000, init="slab")
        + scan("long-large-end", 16_000, 100_000, 12_000, 28_000)
    )


def examples(study: Study) -> Points:
    """A run for each decade of τ, to draw."""
    runs = line(study)
    return Points([runs.one(tau=t) for t in (1, 10, 100, 900, 10_000) if t in runs.values("tau")])


def grid(study: Study) -> Points:
    """The (φ, τ) plane below percolation."""
    common = {"disks": study.choose(1000, 500), "tau": persistence_times(study)}
    common |= lengths(study)
    dense = study.scan("grid-dense", phi=DENSE_PHI, measure=["msd", "clusters"], **common)
    # Small clusters relax sooner.
    common["warmup"] = study.choose("10000 + 200 tau", "2000 + 50 tau")
    common["sweeps"] = study.choose("50000 + 400 tau", "10000 + 100 tau")
    phis = study.choose([0.0075, 0.015, 0.03, 0.06], [0.015, 0.03])
    return study.scan("grid-dilute", phi=phis, **common) + line(study) + dense


def shapes(study: Study) -> Points:
    """Systems with room for the largest clusters: P(n), the fractal dimensions and S(q)."""
    common = {"disks": study.choose(4000, 1000), "measure": ["shapes", "sq"]} | lengths(study)
    common["sample_every"] = "100 + tau"
    return study.scan("shapes", phi=PHI, tau=[1, 10, 100, 900], **common) + study.scan(
        "shapes-dense", phi=DENSE_PHI, tau=100, **common
    )


def step_sizes(study: Study) -> Points:
    """The paper's δ0 and smaller ones, at δ0 τ = 10."""
    points = Points([])
    for delta0 in study.choose([0.1, 0.05, 0.025], [0.1, 0.05]):
        points += study.scan(
            f"step-{delta0}",
            disks=study.choose(2000, 500),
            phi=PHI,
            tau=round(10 / delta0),
            delta0=delta0,
            measure=["msd", "shapes"],
            **lengths(study),
        )
    return points


def gel(study: Study) -> Points:
    """The state that the paper shows as its gel."""
    return study.scan(
        "gel",
        disks=study.choose(1000, 500),
        phi=0.49,
        tau=900,
        warmup=study.choose(600_000, 50_000),
        sweeps=study.choose(2_400_000, 150_000),
        sample_every=1000,
        measure=["msd", "clusters", "fs", "vanhove"],
        q=WAVE_NUMBERS,
    )


def percolation_sizes(study: Study) -> Points:
    return study.scan(
        "percolation-sizes",
        disks=study.choose([1000, 3000, 6000], [500, 1000]),
        phi=study.choose([0.42, 0.44, 0.46, 0.48, 0.5, 0.52], [0.42, 0.46, 0.48, 0.52]),
        tau=100,
        warmup=study.choose(30_000, 10_000),
        sweeps=study.choose(100_000, 20_000),
        sample_every=200,
        measure="shapes",
    )


def percolation_line(study: Study) -> Points:
    """Five packing fractions round the threshold of each τ."""
    middles = study.choose(
        {0: 0.63, 1: 0.58, 10: 0.51, 30: 0.48, 100: 0.46, 300: 0.44, 900: 0.42},
        {0: 0.63, 10: 0.51, 100: 0.45},
    )
    points = Points([])
    for tau, middle in middles.items():
        points += study.scan(
            f"percolation-tau-{tau}",
            disks=study.choose(1000, 500),
            phi=[round(middle + 0.02 * step, 2) for step in range(-2, 3)],
            tau=tau,
            warmup=study.choose("10000 + 300 tau", "2000 + 100 tau"),
            sweeps=study.choose("20000 + 600 tau", "5000 + 150 tau"),
            sample_every="50 + tau",
            measure="shapes",
        )
    return points


def noise(study: Study) -> Points:
    """Two cuts through (φ, τ, η), which meet at φ = 0.31 and τ = 900."""

    def line(phi: float, tau: int, etas: list[float]) -> Points:
        return study.scan(
            f"noise-phi-{phi}-tau-{tau}",
            disks=study.choose(1000, 500),
            phi=phi,
            tau=tau,
            eta=study.choose(etas, [0, 0.03, 0.5] if phi == PHI else [0.5]),
            warmup=study.choose(min(1000 * tau, 700_000), 60 * tau),
            sweeps=study.choose(min(2000 * tau, 600_000), 40 * tau),
            sample_every=tau,
            measure=["shapes", "psi6"],
        )

    return (
        line(0.06, 900, [0.06, 0.12, 0.25, 0.5])
        + line(PHI, 900, [0, 0.015, 0.03, 0.06, 0.12, 0.5])
        + line(DENSE_PHI, 900, [0.015, 0.03, 0.06, 0.12])
        + line(DENSE_PHI, 100, [0.06, 0.12, 0.25, 0.5, 1])
        + line(DENSE_PHI, 300, [0.06, 0.12, 0.25, 0.5])
        + line(DENSE_PHI, study.choose(2500, 1200), [0, 0.015, 0.03, 0.06])
    )


#: Phase separated, and dilute enough that the drop does not wrap.
DROP = {"tau": 900, "eta": 0.5, "sample_every": 1000, "measure": "shapes"}
DROP_PHI = 0.12


def drops(study: Study) -> Points:
    """From a loose square of disks, none in contact: coarsening would take too long at N = 6000."""
    points = Points([])
    for disks in study.choose([500, 1000, 2000, 4000, 6000], [250, 500, 1000]):
        box = float(np.sqrt(np.pi * disks / (4 * DROP_PHI)))
        start = study.out / f"scans/square-{disks}.csv"
        sites = np.column_stack(np.divmod(np.arange(disks), int(np.ceil(np.sqrt(disks)))))
        positions = 1.25 * (sites - sites.mean(axis=0)) + box / 2
        np.savetxt(start, positions, fmt="%.6f", delimiter=",", header="x,y", comments="")
        points += study.scan(
            f"drop-{disks}",
            init=str(start.resolve()),
            box=round(box, 6),
            warmup=study.choose(200_000, 50_000),
            sweeps=study.choose(1_100_000, 50_000),
            **DROP,
        )
    return points


def scaling(study: Study) -> Points:
    """Percolation at τ = 100, beyond the paper's sizes."""
    wide = [0.47, 0.48, 0.49, 0.5, 0.51]
    points = Points([])
    for disks, phis, warmup, sweeps in study.choose(
        [
            (4000, wide, 30_000, 100_000),
            (16_000, wide[1:4], 30_000, 50_000),
            (64_000, [0.486, 0.494], 25_000, 30_000),
            (1_000_000, [0.49], 15_000, 8000),
        ],
        [(1000, wide, 5000, 15_000), (4000, wide[1:4], 5000, 8000), (16_000, [0.49], 3000, 3000)],
    ):
        points += study.scan(
            f"scaling-{disks}",
            disks=disks,
            phi=phis,
            tau=100,
            warmup=warmup,
            sweeps=sweeps,
            sample_every=200,
            measure="shapes",
        )
    return points


def two_starts(study: Study) -> Points:
    """The state of the largest run, in small systems with a much longer warm-up."""
    return study.scan(
        "two-starts",
        disks=study.choose(8000, 2000),
        phi=0.49,
        tau=100,
        init=["random", "lattice"],
        warmup=study.choose(75_000, 20_000),
        sweeps=study.choose(60_000, 20_000),
        sample_every=200,
    )


def both_engines(study: Study) -> list[Points]:
    """Replicas on the CPU engine and the sequential one, which all go on from the end of a run."""

    def both(name: str, start: Point, sweeps: int, **more: object) -> Points:
        return study.replicas(
            f"sequential-{name}",
            12,
            init=str(start.run.folder.resolve()),
            engine=["cpu", "sequential"],
            sweeps=sweeps // study.choose(1, 8),
            sample_every=200,
            measure=["msd", "shapes", "fs"],
            **more,
        )

    # A box this small is one cell by default, but the largest percolation runs divide theirs.
    critical = percolation_sizes(study).one(disks=1000, phi=0.48)
    return [
        both("small-clusters", line(study).one(tau=100), 20_000),
        both("large-clusters", line(study).one(tau=900), 48_000),
        both("percolation", critical, 16_000, cell=12),
        both("passive", percolation_line(study).one(tau=0, phi=0.63), 8000),
        both("drop", noise(study).one(phi=PHI, tau=900, eta=0.5), 20_000),
    ]
