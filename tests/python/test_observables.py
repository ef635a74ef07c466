"""Measurements of the user's own."""

import signal

import numpy as np
import pytest

import activedisks as ad

MODEL = {"disks": 200, "phi": 0.3, "tau": 5, "engine": "cpu", "sample_every": 20}


def speed(frame):
    return np.hypot(*frame.steps.T).mean()


MINE = {"speed": speed}


def test_an_observable_is_a_result_like_any_other(tmp_path):
    def size(frame):
        return len(frame) / len(ad.find_clusters(frame).sizes)

    results = ad.run(**MODEL, sweeps=4000, observables={"size": size}, out=tmp_path).results
    assert results["size"].value == pytest.approx(results["mean_cluster_size"].value)
    assert results["size"].error > 0


def test_a_run_can_wait_for_an_observable(tmp_path):
    run = ad.run(**MODEL, observables=MINE, until="speed", precision=0.001, out=tmp_path)
    assert 0.0005 < run.results["speed"].error / run.results["speed"].value <= 0.001


def test_a_run_whose_observable_drifts_is_not_steady(tmp_path):
    mine = MINE | {"rising": lambda frame: speed(frame) + 1e-6 * frame.time}
    run = ad.run(**MODEL, warmup=2000, sweeps=20000, observables=mine, out=tmp_path)
    assert run.warnings == ["rising is still drifting: warm up for longer"] and not run.steady


def test_an_observable_survives_a_resume_and_must_be_given_again(shell):
    whole = ad.run(**MODEL, sweeps=3000, observables=MINE, out=shell.folder / "whole")
    ad.run(**MODEL, sweeps=1010, observables=MINE, out=shell.folder / "parts")
    shell.refuses("resume parts --sweeps 3000", "speed")
    with pytest.raises(ValueError, match="speed"):
        ad.resume(shell.folder / "parts", sweeps=3000, observables={"other": speed})
    parts = ad.resume(shell.folder / "parts", sweeps=3000, observables=MINE)
    assert parts.results["speed"] == whole.results["speed"]


def test_analyze_takes_observables_and_leaves_out_frames_that_give_no_number():
    frames = [ad.Frame([[x, 0]], 10) for x in (1, 2, 6)]
    report = ad.analyze(
        frames,
        measure="none",
        observables={"x": lambda frame: x if (x := frame.positions[0, 0]) < 5 else np.nan},
    )
    assert report.results["x"].value == 1.5
    assert any("x leaves out 1 of 3" in warning for warning in report.warnings)


@pytest.mark.parametrize(
    ("observables", "message"),
    [
        ({"diffusion": speed}, "another result's name"),
        ({"my speed": speed}, "letters, digits"),
        ({"mine": 3}, "names to functions"),
        ({"mine": lambda frame: frame.positions}, "one real number"),
    ],
)
def test_a_bad_observable_is_named(tmp_path, observables, message):
    with pytest.raises(ValueError, match=message):
        ad.run(**MODEL, sweeps=100, observables=observables, out=tmp_path)


def test_an_error_in_an_observable_reaches_the_caller(tmp_path):
    with pytest.raises(ZeroDivisionError):
        ad.run(**MODEL, sweeps=100, observables={"mine": lambda _: 1 / 0}, out=tmp_path)


def test_ctrl_c_inside_an_observable_loses_nothing(tmp_path):
    times = []

    def interrupted(frame):
        times.append(frame.time)
        if len(times) == 25:
            signal.raise_signal(signal.SIGINT)
        return speed(frame)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        ad.run(**MODEL, sweeps=1e9, observables={"speed": interrupted}, out=tmp_path / "parts")
    total = ad.load(tmp_path / "parts").summary["sweep"] + 100
    parts = ad.resume(tmp_path / "parts", sweeps=total, observables=MINE)
    whole = ad.run(**MODEL, sweeps=total, observables=MINE, out=tmp_path / "whole")
    assert parts.results["speed"] == whole.results["speed"]
