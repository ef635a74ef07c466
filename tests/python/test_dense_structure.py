"""The measurements of melting and of the critical point, against exact cases and plain sums."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import Delaunay, cKDTree

import activedisks as ad

BRAGG = 4 * np.pi / np.sqrt(3)


def crystal(columns, rows, spacing=1.1, jitter=0.0):
    """A triangular lattice, and the box that it fits."""
    column, row = np.meshgrid(np.arange(columns), np.arange(rows))
    height = np.sqrt(3) / 2
    sites = spacing * np.stack([column + row % 2 / 2, row * height], axis=-1).reshape(-1, 2)
    sites += np.random.default_rng(1).normal(0, jitter, sites.shape)
    return sites, (spacing * columns, spacing * rows * height)


def mean_products(positions, box, values, r):
    """Over all the pairs, in the bins whose middles are r."""
    half = np.where(r < 16, 1 / 8, 2 ** np.floor(np.log2(r)) / 64)
    pairs = cKDTree(positions % box, boxsize=box).query_pairs(
        r[-1] + half[-1], output_type="ndarray"
    )
    apart = positions[pairs[:, 0]] - positions[pairs[:, 1]]
    distance = np.hypot(*(apart - np.round(apart / box) * box).T)
    products = (values[pairs[:, 0]] * values[pairs[:, 1]].conj()).real
    edges = np.append(r - half, r[-1] + half[-1])
    return np.histogram(distance, edges, weights=products)[0] / np.histogram(distance, edges)[0]


def hexatic_fluid(disks):
    simulation = ad.Simulation(disks=disks, phi=0.69, tau=0, init="lattice", aspect=1.5, seed=2)
    simulation.run(2000)
    return simulation.positions, np.array(simulation.box)


def test_g6_of_a_small_system_is_the_sum_over_all_pairs():
    positions, box = hexatic_fluid(900)
    table = ad.analyze(positions, box=box, measure="g6").tables["hexatic_correlation"]
    assert box.min() / 2 - 0.4 < table["r"][-1] < box.min() / 2
    expected = mean_products(positions, box, ad.hexatic_order(positions, box=box), table["r"])
    assert_allclose(table["g6"], expected, atol=1e-6)


def test_g6_of_a_large_system_is_exact_nearby_and_close_beyond():
    positions, box = hexatic_fluid(4000)
    report = ad.analyze(positions, box=box, measure="g6")
    table = report.tables["hexatic_correlation"]
    assert table["r"][-1] > box.min() / 2 - 1
    expected = mean_products(positions, box, ad.hexatic_order(positions, box=box), table["r"])
    near = table["r"] < report.details["hexatic_correlation_exact_r"]
    assert 8 < table["r"][near][-1] < 12
    assert_allclose(table["g6"][near], expected[near], atol=1e-6)
    # The grid blurs the ripples from one shell of neighbours to the next, and keeps their mean.
    ripple = np.abs(np.diff(expected[~near])).max()
    assert_allclose(table["g6"][~near], expected[~near], atol=ripple)
    assert table["g6"][~near].mean() == pytest.approx(expected[~near].mean(), rel=0.01)


@pytest.mark.parametrize("columns", [12, 100])
def test_a_shaken_crystal_has_the_debye_waller_factor(columns):
    positions, box = crystal(columns, 72, jitter=0.05)
    report = ad.analyze(positions, box=box, measure="g6")
    assert report.details["bragg_wave_number"] == pytest.approx(BRAGG / 1.1)
    far = report.tables["positional_correlation"]["r"] > 4
    level = np.median(report.tables["positional_correlation"]["g_bragg"][far])
    assert level == pytest.approx(np.exp(-((0.05 * BRAGG / 1.1) ** 2)), abs=0.015)


@pytest.mark.parametrize("angle", [0.1, 0.4, 0.9])
def test_a_tilted_crystal_in_a_field_of_view_keeps_its_order(angle):
    sites = crystal(120, 140)[0] @ [1, 1j]
    turned = (sites - sites.mean()) * np.exp(1j * angle)
    positions = np.stack([turned.real, turned.imag], axis=1)
    positions = positions[(np.abs(positions) < 30).all(axis=1)] + 30
    report = ad.analyze(ad.Frame(positions, 60, periodic="none"), measure="g6")
    assert report.details["bragg_wave_number"] == pytest.approx(BRAGG / 1.1, rel=1e-5)
    assert_allclose(report.tables["positional_correlation"]["g_bragg"], 1, atol=1e-3)


@pytest.mark.parametrize("shape", [(144, 158), (124, 144), (100, 120)])
def test_a_weak_bragg_peak_is_not_lost_to_the_grid(shape):
    """Smooth strains spread the peak, as in a hexatic, and leave the near order whole."""
    positions, box = crystal(*shape)
    random = np.random.default_rng(5)
    for _ in range(40):
        k = 2 * np.pi * random.integers(-6, 7, 2) / box
        wave = np.sin(positions @ k + random.uniform(0, 2 * np.pi))
        positions = positions + np.outer(wave, random.normal(0, 0.08, 2))
    for periodic in ("xy", "none"):
        report = ad.analyze(ad.Frame(positions % box, box, periodic=periodic), measure="g6")
        table = report.tables["positional_correlation"]
        assert table["g_bragg"][table["r"] == 1.125] > 0.7, periodic


def test_an_open_edge_does_not_bias_the_voronoi_shares():
    random = np.random.default_rng(6)
    points = random.uniform(0, 40, (600, 400, 2))
    whole, cut = (
        ad.analyze([ad.Frame(r, 40, periodic=periodic) for r in points], measure="voronoi").results
        for periodic in ("xy", "none")
    )
    for key in ("five_sided_fraction", "seven_sided_fraction"):
        assert cut[key].value == pytest.approx(whole[key].value, abs=3 * cut[key].error)
        assert cut[key].error < 0.002


def sides_by_qhull(positions, box, images):
    """From the triangles of the points and their images."""
    shifts = [(x, y) for x in range(-images, images + 1) for y in range(-images, images + 1)]
    shifts.sort(key=lambda shift: shift != (0, 0))
    tiled = np.concatenate([positions + np.multiply(shift, box) for shift in shifts])
    return np.bincount(Delaunay(tiled).simplices.ravel())[: len(positions)]


@pytest.mark.parametrize("seed", range(30))
def test_voronoi_sides_are_those_of_qhull(seed):
    """From cells that touch their own images to a drop in an empty box."""
    random = np.random.default_rng(seed)
    disks = int(np.exp(random.uniform(1, 6)))
    box = random.uniform(10, 30, 2)
    positions = random.uniform(0, box, (disks, 2)) * random.choice([1, 0.2])
    sides = ad.voronoi_sides(positions + box * random.integers(-2, 3, (disks, 2)), box=box)
    assert sides.sum() == 6 * disks
    # A point and its images lie on circles, where either diagonal is right.
    if seed % 3 == 0 or np.ptp(positions, axis=0).min() < box.min() / 2 or disks < 20:
        inner = ad.voronoi_sides(ad.Frame(positions, box, periodic="none"))
        assert_array_equal(inner[inner > 0], sides_by_qhull(positions, box, 0)[inner > 0])
        assert_array_equal(inner[inner > 0], sides[inner > 0])
    else:
        assert_array_equal(sides, sides_by_qhull(positions, box, 2))


@pytest.mark.parametrize("shape", [(1, 1), (2, 1), (1, 50), (16, 16), (64, 3)])
def test_voronoi_sides_sum_to_six_each_on_lines_and_square_lattices(shape):
    positions = np.indices(shape).reshape(2, -1).T * 2.0
    sides = ad.voronoi_sides(positions, box=128)
    assert sides.sum() == 6 * len(positions) and sides.min() >= 3


def test_a_crystal_has_no_defects_until_it_has_a_vacancy():
    positions, box = crystal(20, 20, jitter=0.02)
    assert ad.analyze(positions, box=box, measure="voronoi").results["defect_fraction"].value == 0
    report = ad.analyze(positions[1:], box=box, measure="voronoi")
    sides = sides_by_qhull(positions[1:] % box, box, 1)
    for key, chosen in (
        ("defect", sides != 6),
        ("five_sided", sides == 5),
        ("seven_sided", sides == 7),
    ):
        assert report.results[f"{key}_fraction"].value == pytest.approx(chosen.mean())
    table = report.tables["voronoi_sides"]
    assert table["fraction"] @ table["sides"] == pytest.approx(6) and len(table["sides"]) > 1


def test_frames_without_voronoi_cells_are_left_out_with_the_reason():
    positions, box = crystal(10, 10)
    doubled = np.concatenate([positions[:-1], positions[:1]])
    report = ad.analyze(doubled, box=box, measure="voronoi")
    assert report.missing["defect_fraction"] == "two disks have the same centre"
    report = ad.analyze([positions, doubled], box=box, measure="voronoi")
    assert report.results["defect_fraction"].value == 0
    assert any("leave out 1 of 2 frames" in warning for warning in report.warnings)
    few = ad.Frame(positions[:25], box, periodic="none")
    assert "open edge" in ad.analyze(few, measure="voronoi").missing["defect_fraction"]
    assert (
        "too large" in ad.analyze(positions, box=1e9, measure="voronoi").missing["defect_fraction"]
    )


@pytest.mark.parametrize(
    ("box", "periodic"), [((40, 40), "xy"), ((90, 25.5), "xy"), ((40, 30), "none")]
)
def test_number_fluctuations_of_an_ideal_gas_are_binomial(box, periodic):
    disks, random = 300, np.random.default_rng(3)
    frames = [
        ad.Frame(random.uniform(0, box, (disks, 2)), box, periodic=periodic) for _ in range(512)
    ]
    table = ad.analyze(frames, measure="fluctuations").tables["number_fluctuations"]
    assert 1 <= table["window"][0] < 1.05 and table["window"][-1] == min(box) / 2
    p = table["window"] ** 2 / np.prod(box)
    variance = disks * p * (1 - p)
    ratio = variance / (1 + 3 * (disks - 2) * p * (1 - p))
    assert_allclose(table["mean"], disks * p, rtol=0.005)
    for column, exact in (("variance", variance), ("binder_ratio", ratio)):
        pulls = (table[column] - exact) / table[f"{column}_error"]
        assert np.abs(pulls).max() < 4 and np.abs(pulls).mean() > 0.3, column


def test_the_domain_length_of_stripes_is_their_wavelength():
    random = np.random.default_rng(4)
    points = random.uniform(0, 200, (200_000, 2))
    stripes = points[random.uniform(-1, 1, len(points)) < np.cos(2 * np.pi * points[:, 0] / 20)]
    report = ad.analyze(stripes, box=200, measure="sq")
    table = report.tables["structure_factor"]
    q, s = (table[column][table["q"] < np.pi / 2] for column in "qs")
    integral = [np.diff(q) @ (f[1:] + f[:-1]) for f in (s, q * s)]
    assert report.results["domain_length"].value == pytest.approx(
        2 * np.pi * integral[0] / integral[1]
    )
    # The gas's own S = 1 shortens it a little.
    assert 18 < report.results["domain_length"].value < 20
    assert "too small" in ad.analyze(stripes[:9], box=5, measure="sq").missing["domain_length"]


def test_the_range_of_gr_and_the_window_of_the_density_are_options(shell):
    line = "run -N 900 --phi 0.3 --tau 1 --sweeps 100 --measure gr,density --out out"
    shell.run(f"{line} --pair-range 14 --density-window 12")
    shell.run("resume out --sweeps 200")
    results = ad.load(shell.folder / "out")
    assert results.tables["pair_correlation"]["r"][-1] == pytest.approx(13.99)
    assert results.details["local_density_window"] == pytest.approx(results.summary["box"] / 4)
    for flag in ("--pair-range", "--density-window", "--overlap-distance"):
        shell.refuses(f"{line} --overwrite {flag} 0", flag)
