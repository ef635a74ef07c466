"""The verdicts and the estimators of the paper's reproduction, on data whose answer is known."""

import csv
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

pytest.importorskip("activedisks._core")
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "validation"))

from paper import claims, cluster_fits, growth, relaxation, replicas, separation, tables
from paper.claims import Verdict
from paper.estimates import UNKNOWN, Curve, Estimate, exponent, misfit_ratio, propagate
from paper.study import Point, Points

AGREES, DIFFERS, UNDECIDED, NOT_COMPARABLE = Verdict


def point(results=None, steady=True, tables=None, **parameters):
    summary = {"steady": steady}
    return Point(
        SimpleNamespace(parameters=parameters, results=results, summary=summary, tables=tables)
    )


def curve(x, y, relative_error=0.01):
    x, y = np.asarray(x, float), np.asarray(y, float)
    return Curve(x, y, relative_error * y)


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        (Estimate(1.04, 0.02), AGREES),
        (Estimate(1.0, 0.03), UNDECIDED),  # Right, but less precise than the claim.
        (Estimate(1.06, 0.01), UNDECIDED),
        (Estimate(1.08, 0.01), DIFFERS),
        (Estimate(0.92, 0.01), DIFFERS),
        (Estimate(1.0, np.nan), UNDECIDED),
        (Estimate(9.0, np.nan), UNDECIDED),
        (UNKNOWN, UNDECIDED),
    ],
)
def test_a_number(ours, verdict):
    assert claims.near("", 1, ours, 0.05).verdict == verdict


def test_about_allows_a_tenth():
    assert claims.near("", -2, Estimate(-2.19, 0.001)).verdict == AGREES
    assert claims.near("", -2, Estimate(-2.21, 0.001)).verdict == DIFFERS


@pytest.mark.parametrize(
    ("side", "ours", "verdict"),
    [
        (">", Estimate(1.3, 0.1), AGREES),
        ("<", Estimate(1.3, 0.1), DIFFERS),
        ("<", Estimate(0.7, 0.1), AGREES),
        (">", Estimate(1.3, 0.2), UNDECIDED),
        (">", Estimate(1.3, np.nan), UNDECIDED),
        (">", UNKNOWN, UNDECIDED),
    ],
)
def test_a_statement_in_words(side, ours, verdict):
    assert claims.beyond("", side, 1, ours).verdict == verdict


def test_a_wider_error_can_only_undecide():
    for value in np.linspace(0.5, 1.5, 41):
        for rule in (lambda e: claims.near("", 1, e), lambda e: claims.beyond("", ">", 1, e)):
            verdicts = [rule(Estimate(value, e)).verdict for e in np.geomspace(1e-4, 10, 30)]
            decided = [verdict for verdict in verdicts if verdict != UNDECIDED]
            assert verdicts[: len(decided)] == verdicts[:1] * len(decided)
            assert verdicts[-1] == UNDECIDED


def test_fits_over_several_ranges_must_concur():
    right, wrong = Estimate(1, 0.01), Estimate(2, 0.01)
    assert claims.near_in_every_fit("", 1, [right, right]).verdict == AGREES
    assert claims.near_in_every_fit("", 1, [wrong, wrong]).verdict == DIFFERS
    assert claims.near_in_every_fit("", 1, [right, wrong]).verdict == UNDECIDED


@pytest.mark.parametrize("value", [1, 2])
def test_a_run_that_is_not_steady_decides_nothing(value):
    claim = claims.near("", 1, Estimate(value, 0.01))
    assert claim.given([point(), point()]) == claim
    doubted = claim.given([point(), point(steady=False)])
    assert doubted.verdict == UNDECIDED and "1 of 2 runs not steady" in doubted.ours
    assert claims.not_comparable("", "", "").given([point(steady=False)]).verdict == NOT_COMPARABLE


def test_the_tally_counts_only_the_papers_claims(tmp_path):
    yes, no = (claims.holds("τ*", "", "", true) for true in (True, False))
    sections = [tables.Section("A", [yes, yes, no]), tables.Section("B", [no], "Expected")]
    text = tables.write_tables(sections, tmp_path)
    assert "3 claims. Agrees: 2, differs: 1, undecided: 0, not comparable: 0." in text
    assert r"| τ\* |" in text
    with open(tmp_path / "claims.csv", encoding="utf-8") as file:
        assert [row["Section"] for row in csv.DictReader(file)] == ["A", "A", "A", "B"]


def test_the_error_of_an_exponent_covers_independent_and_correlated_points():
    x, random = np.geomspace(1, 100, 12), np.random.default_rng(0)
    data = curve(x, x**-1.5, 0.02)

    def spread(noise):
        return np.std([exponent(curve(x, data.y * np.exp(0.02 * row))).value for row in noise])

    assert exponent(data).value == pytest.approx(-1.5)
    independent = random.standard_normal((2000, 12))
    assert exponent(data).error == pytest.approx(spread(independent), rel=0.1)
    see_saw = independent[:, :1] * np.sign(x - 10)
    assert exponent(data, one_run=True).error == pytest.approx(spread(see_saw), rel=0.1)


def test_an_unknown_error_stays_unknown():
    data = Curve(np.array([1.0, 2]), np.ones(2), np.array([0.1, np.nan]))
    assert np.isnan(exponent(data).error)
    assert np.isnan(propagate(np.sum, data.y, data.error).error)


def test_the_misfit_tells_an_exponential_from_a_gaussian():
    x = np.linspace(1, 4, 12)
    assert misfit_ratio(curve(x, np.exp(-x - 0.01 * x**2)), x, x**2).value < 0.2
    assert misfit_ratio(curve(x, np.exp(-0.05 * x - x**2)), x, x**2).value > 5


def test_the_exponents_of_a_size_distribution():
    n = np.geomspace(1, 300, 20)
    assert cluster_fits.power(curve(n, n**-1.7)).value == pytest.approx(1.7)
    cut_off = curve(n, n**-1.7 * np.exp(-n / 50))
    assert cluster_fits.power_with_cutoff(cut_off).value == pytest.approx(1.7)


def test_the_dimension_is_that_of_the_range():
    n = np.arange(1.0, 1000)
    radius = np.where(n < 32, (n / 32) ** (1 / 1.4), (n / 32) ** (1 / 1.9))
    error = np.where(n < 500, 0.01 * radius, np.nan)
    table = {"size": n, "count": np.full(len(n), 20), "r": radius, "r_error": error}
    run = point(tables={"cluster_shapes": table})
    small, large = cluster_fits.dimension(run, "r", 2, 31), cluster_fits.dimension(run, "r", 32)
    assert (small.value, large.value) == pytest.approx((1.4, 1.9), abs=0.005)
    assert 0 < large.error < 0.02


def test_the_kinetic_models_own_sizes_give_back_its_parameters():
    tau = np.array([1.0, 10, 100, 1000])
    sizes = curve(tau, np.sqrt(1 + 4 * tau / (3 * 25)))
    crossover = growth.crossover_time(sizes).value
    assert crossover == pytest.approx(25)
    kappa, misfit = growth.fit_model(sizes.scaled(x=crossover))
    assert (kappa.value, misfit.value) == pytest.approx((3, 0), abs=1e-3)
    assert np.isnan(growth.crossover_time(sizes.between(1, 10)).value)


def test_curves_that_do_not_collapse_scatter():
    x = np.geomspace(0.1, 100, 30)
    y = np.sqrt(1 + x)
    assert growth.scatter(curve(x, y)).value < 0.01
    assert growth.scatter(curve(x, y * np.resize([1.2, 1 / 1.2], 30))).value > claims.ABOUT


def test_only_a_decay_in_two_steps_has_a_plateau():
    t = np.outer(10.0 ** np.arange(6), [1, 2, 3, 5, 7]).ravel()

    def depth(f_s):
        return relaxation.plateau(curve(t, f_s, 1e-6)).depth.value

    two_steps = 0.1 * np.exp(-((t / 10) ** 2)) + 0.9 * np.exp(-t / 1e4)
    assert depth(two_steps) > 0.5
    assert relaxation.plateau(curve(t, two_steps)).height.value == pytest.approx(0.9, abs=0.02)
    assert depth(np.exp(-((t / 1e4) ** 0.6))) == pytest.approx(0, abs=1e-6)
    assert depth(np.exp(-(t - 100 * (1 - np.exp(-t / 100))) / 1e4)) <= 0


def test_onsets_are_ordered_only_if_their_ranges_are_apart():
    def onset(*peaks, steady=True):
        runs = zip((0.03, 0.06, 0.12, 0.25), peaks, strict=True)
        return separation.onset(
            Points([point({"second_peak": (p, np.nan)}, steady, eta=eta) for eta, p in runs])
        )

    early, middle, late = onset(0, 1, 1, 1), onset(0, 0, 1, 1), onset(0, 0, 0, 1)
    assert (middle.low, middle.high, str(onset(0, 0, 0, 0))) == (0.06, 0.12, "over 0.25")
    assert separation.falls("", late, early).verdict == AGREES
    assert separation.falls("", early, late).verdict == DIFFERS
    assert separation.falls("", middle, early).verdict == UNDECIDED
    assert separation.falls("", late, onset(0, 1, 1, 1, steady=False)).verdict == UNDECIDED


def test_checks_on_replicas_fail_by_chance_at_their_stated_rate(monkeypatch):
    monkeypatch.setattr(replicas, "FALSE_ALARMS", 0.1)
    samples = np.random.default_rng(0).standard_normal((1000, 2, 12, 10))
    for check in (replicas.alike, lambda text, a, _: replicas.equal_to(text, a, np.zeros(10))):
        failures = sum(check("", a, b).verdict == DIFFERS for a, b in samples)
        assert 60 < failures < 135  # 95 ± 9


def test_checks_on_replicas_find_a_bias_in_one_result():
    a, b = np.random.default_rng(0).standard_normal((2, 12, 10))
    b[0, 0] = np.nan
    assert replicas.alike("", a, b).verdict == AGREES
    a[:, 3] += 5
    assert replicas.alike("", a, b).verdict == DIFFERS
    assert replicas.equal_to("", a, np.zeros(10)).verdict == DIFFERS
    assert replicas.alike("", np.zeros((12, 1)), np.ones((12, 1))).verdict == DIFFERS
    assert replicas.alike("", a * np.nan, b).verdict == UNDECIDED
