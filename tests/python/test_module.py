"""The Python module, against the command line and against NumPy."""

import json
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import activedisks as ad

MODEL = {"disks": 300, "phi": 0.3, "tau": 20, "seed": 5, "engine": "cpu"}


def flags(**settings):
    return " ".join(f"--{key.replace('_', '-')} {value}" for key, value in settings.items())


def after(sweeps, **changes):
    simulation = ad.Simulation(**MODEL | changes)
    simulation.run(sweeps)
    return simulation


def assert_same_report(ours, theirs):
    np.testing.assert_equal(ours.results, theirs.results)
    np.testing.assert_equal(ours.tables, theirs.tables)


@pytest.mark.parametrize(
    "changes",
    [{}, {"engine": "sequential"}, {"eta": 0.5, "delta0": 0.05, "cell": 5, "init": "lattice"}],
)
def test_a_simulation_has_the_bits_of_the_command(shell, changes):
    shell.run(f"run {flags(**MODEL | changes)} --sweeps 100 --out run")
    simulation = ad.Simulation(**MODEL | changes)
    first, second = simulation.run(30), simulation.run(7e1)

    run = ad.load(shell.folder / "run")
    assert simulation.state_hash == run.summary["state_hash"]
    assert first.trials + second.trials == run.summary["trials"]
    assert first.accepted + second.accepted == round(
        run.summary["trials"] * run.results["acceptance"].value
    )
    assert_array_equal(simulation.unwrapped_positions, run.frame().unwrapped_positions)
    assert_array_equal(simulation.steps, run.frame().steps)
    for key, value in simulation.parameters.items():
        assert value == run.parameters.get(key)


def test_arrays_are_wrapped_or_not_and_never_change():
    simulation = after(500)
    wrapped, unwrapped = simulation.positions, simulation.unwrapped_positions
    images = (unwrapped - wrapped) / simulation.box
    assert wrapped.min() >= 0 and wrapped.max() < simulation.box
    assert images.any() and np.allclose(images, images.round())
    kept = wrapped.copy()
    simulation.run(1)
    assert_array_equal(wrapped, kept)
    assert (simulation.positions != kept).any()
    with pytest.raises(ValueError, match="read-only"):
        simulation.positions[0] = 0
    assert ad.Frame([[-1e-20, 10]], 10).positions.tolist() == [[0, 0]]
    assert_array_equal(pickle.loads(pickle.dumps(simulation.frame())).steps, simulation.steps)


def test_a_simulation_starts_from_a_frame_or_a_file(tmp_path):
    earlier = after(50, phi=0.4)
    frame = earlier.frame()
    ad.write_frame(frame, tmp_path / "start.xyz")
    for init in (earlier, frame, tmp_path / "start.xyz"):
        simulation = ad.Simulation(init=init, tau=5)
        assert_allclose(simulation.positions, frame.positions, atol=1e-5)
        assert simulation.parameters["phi"] == pytest.approx(0.4)
    with pytest.raises(ValueError, match="overlap"):
        ad.Simulation(init=ad.Frame([[1, 1], [1.5, 1]], 10), tau=5)


def test_two_threads_take_turns_at_one_simulation():
    simulation = ad.Simulation(**MODEL)

    def work(_):
        for _ in range(50):
            simulation.run(3)
            assert len(simulation.positions) == MODEL["disks"]

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, range(2)))
    assert simulation.state_hash == after(300).state_hash


def interrupt_when(condition):
    """Sends Ctrl-C from a thread, which only runs if the work lets it."""

    def watch():
        while not condition():
            threading.Event().wait(0.005)
        signal.raise_signal(signal.SIGINT)

    # A job that a shell starts in the background has the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=watch, daemon=True).start()


def test_ctrl_c_leaves_a_simulation_usable():
    simulation = ad.Simulation(**MODEL)
    with pytest.raises(KeyboardInterrupt):
        interrupt_when(lambda: simulation.sweep > 0)
        simulation.run(1e12)
    simulation.run(5)
    assert simulation.state_hash == after(simulation.sweep).state_hash


def test_ctrl_c_leaves_a_run_resumable(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        interrupt_when((tmp_path / "run.toml").exists)
        ad.run(**MODEL, sweeps=1e12, out=tmp_path)
    stopped = ad.load(tmp_path)
    assert not stopped.complete
    total = stopped.summary["sweep"] + 10
    resumed = ad.resume(tmp_path, sweeps=total)
    assert resumed.complete and resumed.summary["state_hash"] == after(total).state_hash


def test_run_takes_a_file_and_keywords(shell):
    (shell.folder / "run.toml").write_text("disks = 10\nsweeps = 200\nsample_every = 20\n")
    shell.run(f"run --config run.toml {flags(**MODEL)} --measure sq,fs --q 0.5,2 --out theirs")
    seen = []
    ad.run(
        shell.folder / "run.toml",
        **MODEL | {"phi": np.float64(0.3)},
        measure=["sq", "fs"],
        q=np.array([0.5, 2]),
        out=shell.folder / "ours",
        progress=lambda *numbers: seen.append(numbers),
    )
    assert shell.outcome("ours") == shell.outcome("theirs")
    assert seen[-1] == (200, 200)


def test_a_scan_runs_and_loads(tmp_path):
    (tmp_path / "scan.toml").write_text(
        "disks = 50\nphi = [0.1, 0.2]\ntau = 3\nsweeps = 20\nreplicas = 2\n"
    )
    assert not ad.scan(tmp_path / "scan.toml", out=tmp_path / "out", shard=(0, 2)).complete
    scan = ad.scan(tmp_path / "scan.toml", out=tmp_path / "out")
    assert scan.complete and scan.varied == ["phi"]
    assert scan.table["phi"].tolist() == [0.1, 0.2]
    assert np.isnan(scan.table["pressure"]).all()
    replicas = [run.results["acceptance"].value for run in ad.load(scan.folder).runs(phi=0.2)]
    assert len(replicas) == 2 and np.mean(replicas) == pytest.approx(scan.table["acceptance"][1])


def test_frames_in_memory_give_the_results_of_the_command(shell):
    shell.run(f"run {flags(**MODEL)} --sweeps 200 --trajectory-every 20 --measure none --out run")
    shell.run("analyze run --out analysis")
    expected = ad.load(shell.folder / "analysis")
    frames = list(ad.read_frames(shell.folder / "run"))
    assert len(expected.tables) == 21 and len(frames) == 11

    assert_same_report(ad.analyze(shell.folder / "run"), expected)
    assert_same_report(ad.analyze(frames), expected)
    array, box = np.array([frame.unwrapped_positions for frame in frames]), frames[0].box
    for source in (array, array.tolist(), iter(array)):
        report = ad.analyze(source, box=box, times=range(0, 201, 20), unwrapped=True, tau=20)
        assert_same_report(report, expected)
    wrapped = ad.analyze(array % box, box=box, measure="msd")
    assert "msd" not in wrapped.tables and "wrapped" in wrapped.warnings[0]


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.float32,
        np.asfortranarray,
        lambda r: r.astype(">f8"),
        lambda r: np.repeat(r, 2, axis=0)[::2],
        lambda r: np.column_stack([r, np.zeros(len(r))]),
    ],
)
def test_any_array_will_do(convert):
    disks = convert(np.array([[0.25, 5], [9.25, 5], [5, 5], [5, 6], [5, 7], [2, 2]]))
    clusters = ad.find_clusters(disks, box=10)
    assert clusters.labels.tolist() == [0, 0, 1, 1, 1, 2] and clusters.sizes.tolist() == [2, 3, 1]
    assert len(clusters.wrapping) == 0
    shapes = ad.cluster_shapes(disks, box=10)
    assert_allclose(shapes.end_to_end, [1, 2, 0])
    assert_allclose(shapes.gyration_radius, [0.5, np.sqrt(2 / 3), 0])
    assert ad.analyze(disks, box=10).results["mean_cluster_size"].value == 2


def test_single_measurements_agree_with_numpy():
    simulation = after(20)
    before = simulation.frame()
    simulation.run(50)
    squares = ((simulation.unwrapped_positions - before.unwrapped_positions) ** 2).sum(axis=1)
    assert ad.mean_squared_displacement(before, simulation).value == pytest.approx(squares.mean())
    alpha = (squares**2).mean() / (2 * squares.mean() ** 2) - 1
    assert ad.non_gaussian_parameter(before, simulation).value == pytest.approx(alpha)
    waves = np.cos(0.7 * np.outer(np.sqrt(squares), np.cos(np.arange(64) * np.pi / 32)))
    assert ad.self_scattering(before, simulation, 0.7).value == pytest.approx(waves.mean(), 1e-4)
    g = ad.van_hove(before, simulation)
    assert np.sum(g["g_s"] * (g["x_high"] - g["x_low"])) == pytest.approx(1)

    q = 2 * np.pi / simulation.box * np.array([[1, 0], [3, -4]])
    direct = np.abs(np.exp(1j * simulation.positions @ q.T).sum(axis=0)) ** 2 / len(before)
    assert_allclose(ad.structure_factor(simulation, q), direct)
    angles = 0.1 + np.arange(6) * np.pi / 3
    hexagon = [[0, 0], *np.column_stack([np.cos(angles), np.sin(angles)])]
    assert ad.hexatic_order(hexagon, box=20)[0] == pytest.approx(np.exp(0.6j))


def test_theory_broadcasts():
    assert_allclose(ad.theory.free_msd([1, 10], 0, [[0.1], [1]]), np.outer([1, 100], [1, 10]) / 150)
    assert ad.theory.free_diffusion(1e6) == pytest.approx(8e3, rel=1e-3)
    assert isinstance(ad.theory.free_diffusion(1), float)
    model, n = ad.theory.AggregationModel(0.5), np.arange(1, 200)
    assert np.sum(n**2 * model.steady_concentration(n)) == pytest.approx(3)
    assert model.weighted_cluster_size() == pytest.approx(3)
    assert_allclose(model.concentration(1, [0, 100]), [1, 0.25])


def test_render_draws_what_the_command_draws(shell):
    shell.run(f"run {flags(**MODEL)} --sweeps 10 --out run")
    shell.run("render run --color direction --crop 1,2,10,5 --pixels 80 --out theirs.png")
    ours = shell.folder / "ours.png"
    for source in (after(10), shell.folder / "run"):
        ad.render(source, ours, color="direction", crop=(1, 2, 10, 5), pixels=80)
        assert ours.read_bytes() == (shell.folder / "theirs.png").read_bytes()
        ours.unlink()


def test_freud_takes_a_simulation_or_a_frame():
    simulation = after(200)
    assert (simulation.box.Lx, simulation.box.Ly) == (simulation.box, simulation.box)
    assert_allclose(simulation.points[:, :2] + simulation.box / 2, simulation.positions, atol=1e-5)
    freud = pytest.importorskip("freud")
    for disks in (simulation, simulation.frame()):
        theirs = freud.cluster.Cluster().compute(disks, neighbors={"r_max": 1.1})
        assert sorted(map(len, theirs.cluster_keys)) == sorted(ad.find_clusters(disks).sizes)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: ad.Simulation(disks=10, phi=0.95, tau=1), "^phi must be"),
        (lambda: ad.Simulation(disks=10, phi=0.1), "^tau is required$"),
        (lambda: ad.Simulation(disks=10.5, phi=0.1, tau=1), "^disks .* whole number"),
        (lambda: after(-1), "sweeps must be a whole number"),
        (lambda: ad.run(**MODEL, sweep=1), "did you mean sweeps"),
        (lambda: ad.run(**MODEL, sweeps=1), "out is required"),
        (lambda: ad.run(**MODEL, sweeps=1, sample_every=0, out="x"), "^sample_every must be"),
        (lambda: ad.find_clusters([[0, 0]]), "needs box"),
        (lambda: ad.find_clusters([0, 0], box=5), "shape"),
        (lambda: ad.find_clusters([[0, 0, 1]], box=5), "z = 0"),
        (lambda: ad.find_clusters([[0, np.nan]], box=5), "finite"),
        (lambda: ad.find_clusters([[0, 1j]], box=5), "real"),
        (lambda: ad.find_clusters([[0, 0]], box=-1), "box must be"),
        (lambda: ad.find_clusters(after(0), box=5), "their own"),
        (lambda: ad.analyze(np.zeros((2, 1, 2)), box=5, times=[0]), "one value for each frame"),
        (lambda: ad.analyze([], box=5), "no frames"),
        (lambda: ad.analyze(after(0), measure="msdd"), "did you mean msd"),
        (lambda: ad.mean_squared_displacement([[0, 0]], [[0, 0], [1, 1]]), "disks"),
        (lambda: ad.van_hove(ad.Frame([[0, 0]], 5), [[1, 1]]), "wrapped"),
        (lambda: ad.read_frames("no such file.gsd"), "no such file.gsd"),
        (lambda: ad.load("no such folder"), "not a folder"),
        (lambda: ad.theory.free_msd(-1, 1), "time"),
    ],
)
def test_a_mistake_is_a_value_error(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


def test_a_damaged_folder_is_named(tmp_path):
    summary = ad.run(**MODEL, sweeps=10, out=tmp_path).summary
    for name, text, message in [
        ("msd.csv", "lag,msd,error\n1,2\n", "msd.csv is damaged"),
        ("summary.json", "{", "summary.json is damaged"),
        ("summary.json", "[]", "summary.json is damaged"),
        ("summary.json", json.dumps(summary | {"format_version": 2}), "newer"),
    ]:
        (tmp_path / name).write_text(text)
        with pytest.raises(ValueError, match=message):
            ad.load(tmp_path)


def test_a_simulation_inherits_the_rule_of_the_one_that_it_starts_from(tmp_path):
    rule = {"eta": 0.3, "delta0": 0.05, "noise_share": 0.2, "tau_b": 0}
    model = {"disks": 200, "phi": 0.3, "tau": 50, "fraction_b": 0.5} | rule
    first = ad.Simulation(**model)
    stored = ad.run(**model, sweeps=0, out=tmp_path / "run")
    for start in (first, first.frame(), pickle.loads(pickle.dumps(first.frame())), stored):
        assert (rule | {"tau": 10}).items() <= ad.Simulation(init=start, tau=10).parameters.items()
    assert ad.Simulation(init=first, eta=0).parameters.items() >= {"tau": 50, "eta": 0}.items()
    assert ad.Simulation(init=ad.Simulation(disks=9, phi=0, tau=1)).parameters["phi"] == 0


def test_a_simulation_refuses_a_new_size_but_takes_a_note():
    sim = ad.Simulation(disks=10, phi=0.1, tau=5)
    for name in ("disks", "aspect", "seed"):
        with pytest.raises(AttributeError, match=f"{name} cannot be changed"):
            setattr(sim, name, 1)
    sim.label = "mine"
    assert sim.label == "mine"


def test_displacements_need_one_history(tmp_path):
    model = {"disks": 200, "phi": 0.3, "tau": 50}
    sim, twin = ad.Simulation(**model), ad.Simulation(**model)
    twin.run(5)
    early = twin.frame()
    sim.run(50)
    stored = ad.run(**model, sweeps=50, out=tmp_path / "run")
    assert ad.mean_squared_displacement(early, sim) == ad.mean_squared_displacement(early, stored)

    for stranger in (
        ad.Simulation(init=sim),
        ad.Simulation(**model, seed=2),
        ad.Simulation(**model, init="lattice"),
        ad.Simulation(**model, eta=0.1),
    ):
        stranger.run(60)
        for measure in (ad.mean_squared_displacement, ad.self_scattering, ad.van_hove):
            with pytest.raises(ValueError, match="different simulations"):
                measure(sim, stranger)
        report = ad.analyze([sim.frame(), stranger.frame()], measure="msd,psi6")
        assert "msd" not in report.tables and report.results["psi6_local"] and report.warnings


def test_analyze_takes_all_pairs_in_a_field_of_view_and_can_remove_the_drift():
    steps = np.random.default_rng(1).normal((0.4, 0), 0.3, (16, 36, 2))
    positions = 50 + np.cumsum(steps, axis=0)
    frames = [
        ad.Frame(r, 100, time=t, unwrapped=True, periodic="none") for t, r in enumerate(positions)
    ]
    moved = positions[10:] - positions[:-10]
    for remove, expected in ((False, moved), (True, moved - moved.mean(axis=1, keepdims=True))):
        report = ad.analyze(frames, measure="msd", remove_drift=remove)
        msd = report.tables["msd"]
        assert msd["msd"][msd["lag"] == 10] == pytest.approx(2 * np.mean(expected**2))
        assert any("drift as a whole" in warning for warning in report.warnings) != remove
