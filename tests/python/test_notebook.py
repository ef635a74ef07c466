"""The module as people use it in a notebook."""

import copy
import multiprocessing
import pickle
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

import activedisks as ad
from activedisks import _notebook

MODEL = {"disks": 200, "phi": 0.3, "tau": 20, "eta": 0.3, "seed": 5}


def after(sweeps, **changes):
    simulation = ad.Simulation(**MODEL | changes)
    simulation.run(sweeps)
    return simulation


def test_a_parameter_can_be_assigned_and_the_disks_are_followed_across_the_change():
    simulation, unchanged = after(50), after(50)
    before = simulation.frame()
    simulation.tau = 0
    assert simulation.tau == simulation.parameters["tau"] == simulation.frame().tau == 0
    assert simulation.run(50).acceptance > unchanged.run(50).acceptance
    assert simulation.sweep == 100 and ad.mean_squared_displacement(before, simulation).value > 0
    with pytest.raises(ValueError, match="different simulations"):
        ad.mean_squared_displacement(unchanged, simulation)


def test_displacements_are_refused_across_a_compression_and_between_loaded_histories(tmp_path):
    simulation = after(10)
    simulation.save(tmp_path / "saved.bin")
    before = simulation.frame()
    simulation.phi = 0.1
    simulation.phi = 0.3
    one, other = (ad.Simulation.load(tmp_path / "saved.bin") for _ in range(2))
    loaded = one.frame()
    one.tau = 100
    one.run(5)
    assert ad.mean_squared_displacement(loaded, one).value > 0
    one.tau = 20
    other.run(6)
    for pair in ((before, simulation), (one, other)):
        with pytest.raises(ValueError, match="different simulations"):
            ad.mean_squared_displacement(*pair)


def test_an_analysis_across_a_change_says_so_and_gives_no_errors_or_pressure():
    simulation, frames = after(0, tau=0), []
    for tau in [0] * 10 + [100] * 10:
        simulation.tau = tau
        simulation.run(20)
        frames.append(simulation.frame())
    assert ad.analyze(frames[:10], measure="pressure").results["pressure"].value > 0
    report = ad.analyze(frames, measure="clusters,pressure,msd")
    assert any("changed by sweep 220" in warning for warning in report.warnings)
    assert report.results["pressure"] is None and "pressure" not in report.tables["series"]
    assert (
        np.isnan(report.results["mean_cluster_size"].error) and len(report.tables["msd"]["lag"]) > 3
    )


def test_a_change_that_is_refused_changes_nothing():
    simulation = after(5)
    for change, message in (
        ({"tau": -1}, "tau must be"),
        ({"disks": 5}, "cannot be changed"),
        ({"eta": "1"}, "number"),
        ({"phi": 0}, "from 0"),
    ):
        with pytest.raises(ValueError, match=message):
            simulation.change(**change)
    with pytest.raises(AttributeError, match="seed cannot be changed"):
        simulation.seed = 2
    simulation.run(5)
    assert simulation.state_hash == after(10).state_hash


@pytest.mark.parametrize(
    "model",
    [
        {},
        {"phi": 0},
        {"engine": "sequential"},
        {"cell": 5, "aspect": 2, "fraction_b": 0.3, "diameter_b": 1.3, "tau_b": 0},
    ],
)
def test_every_kind_of_copy_goes_on_to_the_same_bits(tmp_path, model):
    simulation = after(30, **model)
    simulation.change(eta=0, delta0=0.2)
    simulation.note = "mine"
    before = simulation.frame()
    simulation.save(tmp_path / "saved.bin")
    copies = [
        copy.copy(simulation),
        copy.deepcopy(simulation),
        pickle.loads(pickle.dumps(simulation)),
    ]
    assert [each.note for each in copies] == ["mine"] * 3
    simulation.run(20)
    for each in [*copies, ad.Simulation.load(tmp_path / "saved.bin")]:
        assert each.sweep == 30 and each.parameters == simulation.parameters
        each.run(20)
        assert each.state_hash == simulation.state_hash
        assert ad.mean_squared_displacement(before, each).value > 0
    with pytest.raises(ValueError, match="overwrite"):
        simulation.save(tmp_path / "saved.bin")


def test_a_simulation_goes_to_a_process_pool_and_back():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        returned = pool.submit(copy.copy, after(10)).result()
    returned.run(10)
    assert returned.state_hash == after(20).state_hash


def test_a_run_starts_from_a_simulation_a_frame_or_results_and_can_be_repeated(shell):
    simulation = after(40)
    expected = ad.Simulation(init=simulation)
    expected.run(30)
    for name, start in (("simulation", simulation), ("frame", simulation.frame())):
        run = ad.run(init=start, sweeps=30, out=shell.folder / name)
        assert (run.parameters["tau"], run.parameters["eta"]) == (20, 0.3)
        np.testing.assert_allclose(run.parameters["phi"], 0.3, rtol=1e-6)
    assert shell.summary("simulation")["state_hash"] == expected.state_hash
    shell.run("run frame/run.toml --out again")
    assert shell.outcome("again")[:3] == shell.outcome("frame")[:3]
    assert ad.run(init=run, sweeps=1, out=shell.folder / "third").parameters["disks"] == 200


@pytest.fixture
def scan(tmp_path):
    text = "disks = 40\nphi = [0.1, 0.2, 0.3]\ntau = [0, 5]\nsweeps = 50\n"
    (tmp_path / "scan.toml").write_text(text)
    return ad.scan(tmp_path / "scan.toml", out=tmp_path / "<scan>")


def test_things_show_themselves(scan):
    simulation, run = after(1), scan.runs(phi=0.1, tau=0)[0]
    for thing in (simulation, simulation.frame()):
        assert "data:image/png" in thing._repr_html_() and "200 disks" in thing._repr_html_()
    assert "<td>mean_cluster_size</td>" in ad.analyze(simulation)._repr_html_()
    assert "Warning" in run._repr_html_() and "&lt;scan&gt;" in run._repr_html_()
    assert "6 of 6" in scan._repr_html_() and "<th>lag</th>" in run.tables["msd"]._repr_html_()


def test_tables_and_scans_convert_to_pandas_and_xarray(scan, monkeypatch):
    run = scan.runs(phi=0.2, tau=5)[0]
    acceptance = run.results["acceptance"].value
    assert list(run.tables["msd"].to_pandas().columns) == ["lag", "msd", "error"]
    assert run.to_pandas().loc["acceptance", "value"] == acceptance
    assert scan.to_pandas().query("phi == 0.2 and tau == 5")["acceptance"].item() == acceptance
    grid = scan.to_xarray()["acceptance"]
    assert grid.shape == (3, 2) and grid.sel(phi=0.2, tau=5) == acceptance
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match="pip install xarray"):
        scan.to_xarray()


def test_long_calls_show_their_progress_in_a_notebook_and_then_clear_it(tmp_path, monkeypatch):
    shown = []

    def display(data, **_):
        shown.append(data["text/html"])
        return SimpleNamespace(update=display)

    monkeypatch.setattr(_notebook, "PATIENCE", 0)
    simulation = after(3)
    kernel = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=1))
    monkeypatch.setitem(sys.modules, "IPython", kernel)
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    (tmp_path / "scan.toml").write_text("disks = 9\nphi = [0.1, 0.2]\ntau = 0\nsweeps = 5\n")
    for call, last in (
        (lambda: simulation.run(7), "7 of 7 sweeps"),
        (
            lambda: ad.run(**MODEL, sweeps=9, trajectory_every=3, out=tmp_path / "run"),
            "9 of 9 sweeps",
        ),
        (lambda: ad.analyze(tmp_path / "run", measure="msd"), "4 frames"),
        (lambda: ad.scan(tmp_path / "scan.toml", out=tmp_path / "scan"), "2 of 2 points"),
    ):
        call()
        assert last in shown[-2] and shown[-1] == ""


GAS = ad.Frame(np.random.default_rng(1).uniform(0, 1000, (100_000, 2)), 1000)
# Each would take minutes, and so passes only by being cut short.
ENDLESS = {
    "structure_factor": lambda out: ad.structure_factor(GAS, np.ones((10**6, 2))),
    "start": lambda out: ad.Simulation(disks=3e5, phi=0.83, tau=0, init="compress"),
    "run": lambda out: ad.run(disks=3e5, phi=0.83, tau=0, init="compress", out=out),
    "compression": lambda out: ad.Simulation(disks=3e5, phi=0.01, tau=0).change(phi=0.83),
}


@pytest.mark.parametrize("name", ENDLESS)
def test_a_signal_is_answered_again_and_again_inside_a_long_call(tmp_path, name):
    answered = []

    def handler(*_):
        answered.append(1)
        if len(answered) == 10:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
    try:
        with pytest.raises(KeyboardInterrupt):
            ENDLESS[name](tmp_path)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
