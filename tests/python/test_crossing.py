"""The crossing of the wrapping probabilities, mostly on made-up data whose answer is known."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr

import activedisks as ad
from activedisks import plot
from activedisks._markup import estimate_text

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

PHI_C, HEIGHT = 0.49, ndtr(0.5)
SIZES, PHIS = (250, 1000, 4000), np.linspace(0.42, 0.54, 7)
KEY = "wrapping_probability"


def table_of(rng, sizes=SIZES, phis=PHIS, replicas=3, frames=200, shift=0, nu=4 / 3, own=True):
    """The rows of a scan whose runs each see so many independent frames.

    The true curve is an error function, and so not of the form that is fitted.
    """
    disks, phi = (grid.ravel().astype(float) for grid in np.meshgrid(sizes, phis))
    x = (phi - PHI_C - shift * 1000 / disks) * (disks / 1000) ** (0.5 / nu)
    values = rng.binomial(frames, ndtr(0.5 + 30 * x), (replicas, len(x))) / frames
    # A run's error is itself noisy, and is withheld if few frames differ from the rest.
    squares = values * (1 - values) / frames * rng.chisquare(12, values.shape) / 12
    squares[(np.minimum(values, 1 - values) * frames < 5) | (not own)] = np.nan
    scatter = values.std(axis=0, ddof=1) / np.sqrt(replicas)
    error = (np.fmax if replicas >= 5 else np.maximum)(np.sqrt(squares.sum(0)) / replicas, scatter)
    counts = np.full(len(x), float(replicas))
    columns = {KEY: values.mean(axis=0), f"{KEY}_error": error}
    return ad.Table(disks=disks, phi=phi, replicas=counts, steady=counts.copy(), **columns)


def crossing_of(table):
    (crossing,) = ad.find_crossings(ad.Scan(Path(), ["disks", "phi"], table, []))
    return crossing


@pytest.mark.parametrize(
    "design",
    [
        {},
        {"sizes": (1000, 4000), "replicas": 10, "frames": 2000},
        {"sizes": (250, 4000), "replicas": 5, "frames": 50, "own": False},
    ],
    ids=["usual", "precise", "from scatter"],
)
def test_the_errors_cover(design):
    rng = np.random.default_rng(1)
    found = [crossing_of(table_of(rng, **design)) for _ in range(100)]
    for name, truth in (("phi", PHI_C), ("probability", HEIGHT), ("nu", 4 / 3)):
        values, errors = np.transpose([getattr(crossing, name) for crossing in found])
        misses = (values - truth) / errors
        # With a hundred trials, chance moves the mean by 0.1 and the spread by 0.07.
        assert abs(misses.mean()) < 0.4 and 0.7 < misses.std() < 1.25, name
    assert sum(bool(crossing.warnings) for crossing in found) < 20


@pytest.mark.parametrize(
    ("design", "phrase"),
    [
        ({"shift": 0.003, "replicas": 10, "frames": 1000}, "pairs of sizes cross at different φ"),
        ({"nu": 0.8}, "not the 4/3"),
        ({"phis": np.linspace(0.43, 0.491, 7), "frames": 1000}, "end of the range"),
        ({"sizes": (100, 8000), "frames": 2, "replicas": 5}, "independent frames"),
    ],
)
def test_a_doubtful_crossing_comes_with_a_warning(design, phrase):
    rng = np.random.default_rng(1)
    found = [crossing_of(table_of(rng, **design)) for _ in range(9)]
    given = [crossing for crossing in found if crossing.phi]
    assert sum(phrase in " ".join(crossing.warnings) for crossing in given) > len(given) / 2


@pytest.mark.parametrize(
    ("design", "phrase"),
    [
        ({"phis": np.linspace(0.41, 0.47, 7), "frames": 1000}, "higher φ"),
        ({"phis": np.linspace(0.505, 0.545, 7), "frames": 5000}, "lower φ"),
        ({"phis": [0.1, 0.2, 0.3]}, "fewer than two sizes"),
        ({"phis": [0.3, 0.49, 0.68]}, "fewer than two sizes"),
        ({"sizes": (1000, 1001)}, "not clearly steeper"),
    ],
)
def test_no_crossing_is_made_up(design, phrase):
    crossing = crossing_of(table_of(np.random.default_rng(1), **design))
    assert crossing.phi is None and phrase in crossing.warnings[0]


def test_runs_that_are_not_steady_are_mentioned():
    table = table_of(np.random.default_rng(1))
    table["steady"][10] = 2
    assert any("1 of the" in warning for warning in crossing_of(table).warnings)


def test_each_value_of_another_key_has_its_own_crossing_and_collapse():
    rng = np.random.default_rng(1)
    one, other = table_of(rng), table_of(rng)
    other["phi"] += 0.1
    table = ad.Table({key: np.concatenate([one[key], other[key]]) for key in one})
    table |= {"tau": np.repeat([100.0, 1], 21), "group": np.arange(42).astype(str)}
    table[KEY][0] = np.nan
    scan = ad.Scan(Path(), ["disks", "phi", "tau"], table, [])
    first, second = ad.find_crossings(scan)
    assert (first.parameters, second.parameters) == ({"tau": 100}, {"tau": 1})
    assert (first.phi.value, second.phi.value) == pytest.approx((0.49, 0.59), abs=0.006)
    assert list(first.pairs) == [(250, 1000), (1000, 4000)]

    (chart,) = (chart for chart in plot.charts(scan) if chart.name == "wrapping_collapse")
    x = chart.figure.axes[1].containers[2][0].get_xdata().astype(float)
    assert_allclose(x, (PHIS + 0.1 - second.phi.value) * 4000 ** (3 / 8))
    assert ad.find_crossings(ad.Scan(Path(), ["phi", "tau"], table, [])) == []


def test_the_page_of_a_real_scan_gives_the_crossing(tmp_path, monkeypatch):
    lines = ["disks = [30, 300]", "phi = {from = 0.56, to = 0.68, step = 0.02}", "tau = 0"]
    lines += ["init = 'lattice'", "warmup = 2000", "sweeps = 1e4", "measure = 'clusters'"]
    (tmp_path / "scan.toml").write_text("\n".join([*lines, "sample_every = 10"]))
    scan = ad.scan(tmp_path / "scan.toml", out=tmp_path / "out", threads=1)
    (crossing,) = ad.find_crossings(scan)
    small, large = scan.table[KEY].reshape(2, -1)
    below = scan.table["phi"][:7] < crossing.phi.value - 0.02
    assert below.any() and (small > large)[below].all() and small[-1] <= large[-1]
    monkeypatch.setattr(plot, "charts", lambda results, **keys: [])
    assert estimate_text(*crossing.phi) in plot.write_report(scan).read_text()
