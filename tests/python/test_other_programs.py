"""Files as other programs write them: each kind gives the right result, or says what to do."""

import gzip
import math
import zlib

import gsd.hoomd
import numpy as np
import pytest

import activedisks as ad


def dump(rows, columns="id xu yu", step=0, side=20, time=None, edges="pp pp pp"):
    head = "" if time is None else f"ITEM: TIME\n{time}\n"
    head += f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(rows)}\n"
    head += f"ITEM: BOX BOUNDS {edges}\n0 {side}\n0 {side}\n-0.5 0.5\n"
    return head + "\n".join([f"ITEM: ATOMS {columns}", *rows, ""])


def walk(steps, **options):
    """One disk that moves 1 in every 100 steps."""
    return "".join(dump([f"1 {step / 100} 2"], step=step, **options) for step in steps)


def gsd_frame(positions, box=(20, 20), step=0, **particles):
    frame = gsd.hoomd.Frame()
    frame.configuration.box = [*box, 0, 0, 0, 0]
    frame.configuration.step = step
    frame.particles.N = len(positions)
    frame.particles.position = [[*r, 0][:3] for r in positions]
    for name, values in particles.items():
        setattr(frame.particles, name, values)
    return frame


def save_frames(path, frames):
    with gsd.hoomd.open(path, "w") as file:
        file.extend(frames)
    return path


def save_gsd(path, positions, **options):
    return save_frames(path, [gsd_frame(positions, **options)])


@pytest.fixture
def analyze(shell):
    def run(text, flags="--box 20", name="data.txt"):
        if text is not None:
            (shell.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        shell.run(f"analyze {name} {flags} --out out --overwrite")
        return ad.load_run(shell.folder / "out")

    return run


def size(results):
    return results.results["mean_cluster_size"].value


def msd(results):
    return dict(zip(results.tables["msd"]["lag"], results.tables["msd"]["msd"], strict=True))


def warns(results, phrase):
    return any(phrase in warning for warning in results.warnings)


def shape(results):
    return [results.reading[key] for key in ("frames", "fewest_disks", "most_disks")]


BLOCKS = ["2 2\n8 8\n", "2.1 2\n8 8.1\n", "2.2 2\n8 8.2\n"]


@pytest.mark.parametrize(
    ("text", "lag"),
    [
        ("\n\n".join(f"# t = {100 * k}\n{block}" for k, block in enumerate(BLOCKS)), 100),
        ("".join(f"# step: {5 * k}\n{block}" for k, block in enumerate(BLOCKS)), 5),
        ("\n".join(BLOCKS), 1),
        ("".join(f"x y\n{block}" for block in BLOCKS), 1),
        ("".join(f"# frame {2 * k}\n{block}" for k, block in enumerate(BLOCKS)), 2),
        ("".join(f"2 20\n{block}" for block in BLOCKS), 1),
    ],
)
def test_blocks_of_rows_are_frames(analyze, text, lag):
    results = analyze(text)
    assert (shape(results), size(results)) == ([3, 2, 2], 1)
    assert msd(results)[lag] == pytest.approx(0.01)


def test_blocks_that_may_not_be_frames_are_left_to_the_user(analyze):
    text = "1 1\n3 3\n5 5\n\n7 7\n9 9\n"
    assert warns(analyze(text), "--columns frame=blocks")
    assert shape(analyze(text, "--box 20 --columns frame=blocks")) == [2, 2, 3]
    assert shape(analyze("\n".join(BLOCKS), "--box 20 --columns frame=none")) == [1, 6, 6]
    assert shape(analyze("# type A\n1 1\n3 3\n# type B\n5 5\n7 7\n")) == [1, 4, 4]
    assert shape(analyze("1 1\n\n3 3\n\n5 5\n")) == [1, 3, 3]


def test_a_frame_column_is_known_or_suspected(analyze):
    rows = "1,2,2\n1,8,8\n2,2.1,2\n2,8,8.1\n3,2.2,2\n3,8,8.2\n"
    results = analyze("Slice,X,Y\n" + rows)
    assert (shape(results), size(results)) == ([3, 2, 2], 1)
    assert "msd" not in results.tables  # ImageJ does not link its particles.
    results = analyze("Bild,X,Y\n" + rows)
    assert warns(results, "--columns frame=Bild") and warns(results, "overlap deeply")
    assert results.reading["ignored_columns"] == ["Bild"]
    assert shape(analyze(None, "--box 20 --columns frame=Bild")) == [3, 2, 2]
    assert shape(analyze(rows, "--box 20 --columns frame=1,x=2,y=3")) == [3, 2, 2]


@pytest.mark.parametrize("flags", ["", "--box 20"])
def test_a_first_line_with_the_count_and_the_box(analyze, flags):
    results = analyze("3 20\n2 2\n3.05 2\n8 8\n", flags)
    assert (shape(results), size(results), results.summary["box"]) == ([1, 3, 3], 1.5, 20)
    assert shape(analyze("3 20\n2 2\n3.05 2\n")) == [1, 3, 3]


@pytest.mark.parametrize("name", ["track_id", "Nummer"])
@pytest.mark.parametrize("axes", ["xu,yu", "x,y"])
def test_rows_are_matched_by_their_id(analyze, name, axes):
    results = analyze(f"frame,{name},{axes}\n0,1,2,2\n0,2,8,8\n1,2,8.1,8\n1,1,2.1,2\n")
    assert msd(results) == {1: pytest.approx(0.01)}
    assert results.reading["columns"]["id"] == name


def test_ids_may_be_names_and_their_absence_is_told(analyze):
    named = "frame,id,x,y\n0,b,2,2\n0,a,8,8\n1,a,8.1,8\n1,b,2.1,2\n"
    assert msd(analyze(named)) == {1: pytest.approx(0.01)}
    assert warns(analyze("frame,x,y\n0,2,2\n0,8,8\n1,2.1,2\n1,8.1,8\n"), "--columns id=")


TRACKMATE = """LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME,RADIUS
Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame,Radius
Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame,R
,,,(quality),(micron),(micron),(micron),(sec),,(micron)
ID2,2,0,9,2.2,2,0,0.04,1,1
ID1,1,0,9,2,2,0,0,0,1
ID3,3,1,9,8,8,0,0,0,1
ID4,4,1,9,8.2,8,0,0.04,1,1
ID5,5,,9,15,15,0,0,0,1
ID6,6,,9,18,3,0,0.04,1,1
"""


def test_tracking_tables(analyze):
    by_track = "ID,TRACK_ID,POSITION_X,POSITION_Y,FRAME\n1,0,2,2,0\n2,0,2.1,2,1\n3,1,8,8,0\n"
    results = analyze(by_track + "4,1,8.1,8,1\n")
    assert (shape(results), msd(results)) == ([2, 2, 2], {1: pytest.approx(0.01)})

    results = analyze(TRACKMATE, "")
    assert (shape(results), msd(results)) == ([2, 3, 3], {1: pytest.approx(0.01)})
    assert (results.reading["periodic"], results.reading["diameter"]) == ("none", 2)
    assert "0.04" in results.reading["time_from"]

    trackpy = "y,x,frame,particle\n2,2,0,0\n8,8,0,1\n2,2.1,1,0\n8,8.1,1,1\n15,15,1,2\n"
    results = analyze(trackpy)
    assert (shape(results), msd(results)) == ([2, 2, 3], {1: pytest.approx(0.01)})
    results = analyze(trackpy + "NaN,NaN,2,0\n15,,2,2\n8,8.2,2,1\n2,2.3,3,0\n")
    assert shape(results) == [4, 1, 3]
    assert msd(results) == pytest.approx({1: 0.01, 2: 0.04, 3: 0.09})
    assert warns(results, "without a position") and warns(results, "--diameter")


@pytest.mark.parametrize(
    "text",
    [
        "frame,id,particle,y,x\n0,0,0,2,2\n0,1,1,8,8\n1,0,1,8,8.1\n1,1,0,2.1,2\n",
        "frame,id,track,x,y\n0,0,0,2,2\n0,1,1,8,8\n1,0,1,8,8.1\n1,1,0,2.1,2\n",
        "frame,track,x,y\n0,0,2,2\n0,-1,8,8\n0,-1,5,5\n1,0,2.1,2\n1,-1,4,4\n",
        "frame,id,x,y,theta,vx,vy\n0,0,2,2,NaN,,\n1,0,2.1,2,0,0.1,0\n",
        "frame,id,x,y,area\n0,0,19.95,2,3\n1,0,0.05,2,3\n",
        "step,id,x,y\n0,1,2,2\n0,2,8,8\n1,1,2,3\n1,2,8,9\n1,1,2.1,2\n1,2,8.1,8\n",
    ],
)
def test_tracks_are_followed_through_untidy_tables(analyze, text):
    assert msd(analyze(text)) == {1: pytest.approx(0.01)}


def test_a_box_that_follows_the_disks_adds_no_motion(analyze):
    frames = [dump([f"1 {k} {k}", f"2 {k + 5} {k + 5}"], step=k, edges="ss ss pp") for k in (0, 1)]
    assert msd(analyze(frames[0] + frames[1].replace("0 20", "1 21"), "")) == {1: 2}


def test_skipped_frames_set_neither_the_unit_nor_the_box(analyze):
    sizes = [(0.2, 30), (1, 20), (1, 20)]
    frames = [dump([f"1 {k} 2 {d}"], "id xu yu diameter", k, L) for k, (d, L) in enumerate(sizes)]
    assert msd(analyze("".join(frames), "--skip 1")) == {1: 1}
    assert warns(analyze(None, ""), "the sizes change")


def test_a_start_keeps_the_bits_of_the_first_release(shell):
    rows = ["1 5 10 0.05 0 0 1", "2 15 10 0 0.05 1 0"]
    text = "".join(dump(rows, "id x y vx vy mux muy", s, time=t) for t, s in enumerate([0, 9, 10]))
    (shell.folder / "a.dump").write_text(text)
    shell.run("run --init a.dump --tau 10 --sweeps 10 --out out")
    assert shell.summary("out")["state_hash"] == "9e3d2ca7e349358f"


def test_a_field_of_view_does_not_repeat(analyze):
    across = "y,x,mass,ecc\n5,0.2,1,0\n5,19.4,1,0\n"
    results = analyze(across)
    assert (size(results), results.results["wrapping_probability"]) == (1, None)
    assert size(analyze(across, "--box 20 --periodic x")) == 2
    rows = ["1 0.2 5", "2 19.4 5", "3 5 0.2", "4 5 19.4"]
    assert size(analyze(dump(rows, "id x y", edges="pp ff pp"), "")) == pytest.approx(4 / 3)


def test_scattered_points_in_a_field_of_view_have_a_flat_pair_correlation():
    rng = np.random.default_rng(1)
    counts = rng.integers(200, 400, 60)
    frames = [ad.Frame(rng.random((n, 2)) * (30, 24), (30, 24), periodic="none") for n in counts]
    tables = ad.analyze(frames, measure=["gr", "clusters", "density"]).tables
    assert tables["pair_correlation"]["g"][-100:].mean() == pytest.approx(1, abs=0.02)
    assert tables["cluster_sizes"]["mass_fraction"].sum() == pytest.approx(1)
    assert tables["local_density"]["mass_fraction"].sum() == pytest.approx(1)


def test_time_is_taken_from_whatever_is_in_proportion_to_it(analyze):
    frames = [0, 1, 2, 5, 6, 7]
    both = "frame,time,id,xu,yu\n" + "".join(f"{k},{0.04 * k:.2f},1,{k},0\n" for k in frames)
    alone = "time,id,xu,yu\n" + "".join(f"{k / 30:.3f},1,{k},0\n" for k in frames)
    for text in (both, alone):
        found = msd(analyze(text))
        assert found[1] == 1 and found[2] == 4 and all(found[lag] == lag**2 for lag in found)
    assert warns(analyze(alone), "units of 0.033")

    uneven = [dump([f"1 {t} 2"], step=s, time=t) for t, s in enumerate([0, 100, 150, 400])]
    assert msd(analyze("".join(uneven), "")) == {1: 1, 2: 4, 3: 9}
    even = [dump([f"1 {k} 2"], step=100 * k, time=0.5 * k) for k in range(3)]
    assert msd(analyze("".join(even), "")) == {100: 1, 200: 4}
    for printed in (lambda k: f"{k / 8:.1f}", lambda k: k // 2):
        rounded = [dump([f"1 {k} 2"], step=100 * k, time=printed(k)) for k in range(4)]
        assert msd(analyze("".join(rounded), "")) == {100: 1, 200: 4, 300: 9}


@pytest.mark.parametrize(
    "steps", [[0, 100, 100, 200], [0, 0, 100, 200], [0, 200, 100], [0, 100, 200, 100, 200]]
)
def test_restarts_and_frames_out_of_order(analyze, steps):
    results = analyze(walk(steps), "")
    assert (results.summary["frames"], msd(results)) == (3, {100: 1, 200: 4})
    assert warns(results, "restart") or warns(results, "out of order")


def test_a_restart_replaces_what_it_repeats_but_a_second_run_does_not(analyze):
    assert msd(analyze(walk([0]) + dump(["1 7 7"], step=100) + walk([100, 200]), ""))[100] == 1
    killed = walk([0, 100]) + walk([200])[:-4] + walk([200])
    assert msd(analyze(killed, "")) == {100: 1, 200: 4}
    results = analyze(walk([0, 100, 200, 0, 100]), "")
    assert results.summary["frames"] == 5 and warns(results, "increasing times")


def test_a_series_of_files(shell, analyze):
    folder = shell.folder / "series"
    folder.mkdir()
    for name, step in [("dump000.txt", 0), ("dump1000.txt", 1000), ("dump200.txt", 200)]:
        (folder / name).write_text(walk([step]))
    (folder / "log.lammps").write_text("no frames here")
    files = sorted(folder.glob("dump*"))
    for source in ("series", " ".join(f"series/{file.name}" for file in files)):
        results = analyze(None, "", source)
        assert (results.reading["files"], msd(results)[200]) == (3, 4)
    assert [frame.time for frame in ad.read_frames(files)] == [0, 200, 1000]
    assert msd(ad.analyze(folder)) == msd(results)
    assert ad.read_last_frame(folder).time == 1000
    shell.run("render series --out last.png")
    shell.run("run --init series --tau 1 --sweeps 1 --out run")
    shell.refuses("analyze run series --out no", "run is a run")


def test_a_series_without_steps_is_timed_by_its_names(shell, analyze):
    for step in (5, 10, 100):
        (shell.folder / f"conf{step}.dat").write_text(f"id x y\n1 {step / 100} 2\n")
    results = analyze(None, name="conf10.dat conf100.dat conf5.dat")
    assert msd(results) == pytest.approx({5: 0.05**2, 95: 0.95**2})
    (shell.folder / "timed").mkdir()
    (shell.folder / "timed/t1.25.dat").touch()
    for k in (1, 2, 3, 4):
        (shell.folder / f"timed/t{k / 4}.dat").write_text(f"id x y\n1 {k} 2\n")
    assert msd(analyze(None, name="timed")) == {1: 1, 2: 4, 3: 9}


def test_wrapped_positions_are_unwrapped_unless_steps_are_too_long(analyze):
    def moving(xs, **options):
        rows = ([f"1 {x} 2{options.get('flags', '')}"] for x in xs)
        columns = options.get("columns", "id x y")
        return "".join(dump(row, columns, 100 * k) for k, row in enumerate(rows))

    for text in (
        moving([2.0, 2.1, 2.2]),
        moving([19.85, 19.95, 0.05]),
        moving([19.85, 19.95, 0.05], columns="id x y ix iy", flags=" 0 0"),
    ):
        results = analyze(text, "")
        assert msd(results) == pytest.approx({100: 0.01, 200: 0.04})
        assert results.reading["unwrapping_from"] == "the nearest image"
        assert warns(results, "nearest image")
    results = analyze(moving([2, 3, 12]), "")
    assert "msd" not in results.tables and warns(results, "half the box")
    assert "msd" not in analyze(moving([2, 3], columns="type x y"), "").tables


def test_a_box_that_changes(analyze):
    frames = [dump(["1 2 2", "2 8 8"], "id x y", k, side) for k, side in enumerate([20, 19.9])]
    results = analyze("".join(frames), "")
    assert (shape(results), size(results)) == ([2, 2, 2], 1)
    assert warns(results, "the box changes")


def test_units_of_length(analyze):
    pixels = "x,y\n100,100\n110.5,100\n600,400\n"
    assert size(analyze(pixels, "--box 640 --diameter 10")) == 1.5
    assert warns(analyze(pixels, "--box 640"), "--diameter")
    unit_box = "x y\n0.1 0.1\n0.5 0.1\n0.1 0.5\n0.5 0.5\n"
    assert warns(analyze(unit_box, "--box 1"), "phi is 3.14")
    assert warns(analyze(unit_box), "--columns xs=")
    assert analyze(unit_box, "--box 20 --columns xs=x,ys=y").warnings == []
    assert warns(analyze("x,y\n100,100\n524.5,100\n", "--box 424"), "far outside the box")
    for name, value in [("r", 1), ("sigma", 2), ("Radius (px)", 1)]:
        assert size(analyze(f"x,y,{name}\n2,2,{value}\n4.05,2,{value}\n9,9,{value}\n")) == 1.5
    assert analyze("x,y,r\n3,4,5\n6,8,10\n").reading["ignored_columns"] == ["r"]


def test_a_lattice_in_pixels_is_noticed(analyze):
    rows = "".join(f"{12 * (k % 20)},{12 * (k // 20)}\n" for k in range(400))
    assert warns(analyze("x,y\n" + rows, "--box 240"), "pixels")
    assert analyze(None, "--box 240 --diameter 10").warnings == []


def test_xyz_columns(shell, analyze):
    assert size(analyze("3\ntwo dimensions\n1 2 2\n1 3.05 2\n2 8 8\n", name="a.xyz")) == 1.5
    head = '3\nLattice="10 0 0 0 10 0 0 0 10" Properties=species:S:1:pos:R:3:Z:I:1\n'
    results = analyze(head + "H 1 1 0 1\nHe 3 1 0 2\nH 7 7 0 1\n", "", "a.xyz")
    assert (shape(results), size(results)) == ([1, 3, 3], 1)
    (shell.folder / "b.xyz").write_text(head + "Ar 1 1 1 18\nAr 1.5 1 5 18\nAr 7 7 9 18\n")
    shell.refuses("analyze b.xyz --out no", "three-dimensional")


def test_precise_positions_are_preferred_to_coarse_ones(shell, analyze):
    rows = ["1 2.04 5 10002 5", "2 3.06 5.2 10003.1 5.2"]
    assert size(analyze(dump(rows, "id x y xu yu"), "")) == 2
    frame = ad.read_last_frame(shell.folder / "data.txt")
    assert frame.unwrapped_positions[:, 0] == pytest.approx([10002.04, 10003.06], abs=1e-9)


DATA = "two disks\n\n2 atoms\n1 atom types\n\n-10 10 xlo xhi\n0 20 ylo yhi\n-0.5 0.5 zlo zhi\n\n"


@pytest.mark.parametrize(
    ("atoms", "diameter"),
    [
        ("Atoms # atomic\n\n1 1 2 2 0\n2 1 8 8 0\n", 1),
        (
            "Masses\n\n1 1\n\nAtoms\n\n2 1 8 8 0 0 0 0\n1 1 2 2 0 1 0 0\n\nVelocities\n\n1 0 0 0\n",
            1,
        ),
        ("Atoms # sphere\n\n1 1 2 1 2 2 0\n2 1 2 1 8 8 0\n", 2),
        ("Atoms # full\n\n1 1 1 0 2 2 0\n2 1 1 0 8 8 0\n", 1),
        ("Atoms # dipole\n\n1 1 0 2 2 0 1 0 0\n2 1 0 8 8 0 0 1 0\n", 1),
    ],
)
def test_lammps_data_files(tmp_path, atoms, diameter):
    (tmp_path / "in.data").write_text(DATA + atoms)
    frame = ad.read_last_frame(tmp_path / "in.data")
    assert frame.box == 20 / diameter
    assert (diameter * frame.positions).tolist() == [[12, 2], [18, 8]]


def test_gsd_boxes_and_sizes(tmp_path):
    def measured(*arguments, **options):
        return ad.analyze(save_gsd(tmp_path / "a.gsd", *arguments, **options))

    trio = [(0, 0), (2.05, 0), (6, 6)]
    assert size(measured([(19.5, 0), (-19.45, 0), (6, 6)], box=(40, 20))) == 1.5
    assert size(measured(trio, diameter=[2, 2, 2.002])) == 1.5
    assert size(measured([(0, 0, 1e-5), (1.05, 0, -1e-5), (6, 6)])) == 1.5
    results = measured(trio, type_shapes=[{"type": "Sphere", "diameter": 2.0}])
    assert (size(results), results.reading["phi"]) == (1.5, pytest.approx(0.02356, rel=1e-3))
    shapes = [{"type": "Sphere", "diameter": size} for size in (1, 3)]
    assert size(measured(trio, types=["A", "B"], typeid=[0, 1, 0], type_shapes=shapes)) == 1.5
    assert warns(measured(trio, type_shapes=[{"type": "Polygon"}]), "no disk")


def test_orientations_give_the_direction(shell):
    def angles(name, text=None):
        if text:
            (shell.folder / name).write_text(text)
        shell.run(f"render {name} --box 20 --color direction --out a.png --overwrite")
        steps = ad.read_last_frame(shell.folder / name, box=20).steps
        return pytest.approx(np.arctan2(steps[:, 1], steps[:, 0]).tolist(), abs=1e-6)

    turns = [(math.cos(k / 2), 0, 0, math.sin(k / 2)) for k in range(3)]
    save_gsd(shell.folder / "a.gsd", [(0, 0), (2, 0), (6, 6)], orientation=turns)
    assert angles("a.gsd") == [0, 1, 2]
    rows = ["1 5 10 -600 0 1 0", "2 15 10 600 0 1 0"]
    assert angles("a.dump", dump(rows, "id x y vx vy mux muy")) == [0, 0]
    rows = ["1 5 10 {} {} {} {}".format(*turns[1])]
    assert angles("a.dump", dump(rows, "id x y quatw quati quatj quatk")) == [1]
    assert angles("a.csv", "x,y,theta\n1,1,2\n") == [2]
    assert angles("a.csv", "x,y,angle (deg)\n1,1,90\n") == [math.pi / 2]


def test_gzip_is_known_by_its_content(shell, analyze):
    packed = gzip.compress(walk([0, 100]).encode()) + gzip.compress(walk([200]).encode())
    assert msd(analyze(packed, "")) == {100: 1, 200: 4}
    plain = save_gsd(shell.folder / "a.gsd", [(0, 0), (1.05, 0), (6, 6)]).read_bytes()
    assert size(analyze(gzip.compress(plain), "", "a.gsd.gz")) == 1.5

    packed = gzip.compress(walk(range(0, 5000, 10)).encode())
    results = analyze(packed[: len(packed) // 2], "")
    assert 100 < results.summary["frames"] < 500 and warns(results, "cut short")
    (shell.folder / "bad.gz").write_bytes(packed[:-8] + bytes(8))
    shell.refuses("analyze bad.gz --out no", "bad.gz", "damaged")
    (shell.folder / "vast.gz").write_bytes(gzip.compress(b" " * 2**20) * 257)
    shell.refuses("analyze vast.gz --out no", "limit of 256 MiB")


def rows_of(points, prefix="", suffix=""):
    return "".join(f"{prefix}{x} {y}{suffix}\n" for x, y in points)


def numbered(points):
    return [f"{k} {x} {y}" for k, (x, y) in enumerate(points)]


#: How each kind of text writes these points at this step.
WRITERS = {
    "dump": lambda step, points: dump(numbered(points), step=step),
    "xyz": lambda step, points: f"{len(points)}\nstep={step}\n" + rows_of(points, "A ", " 0"),
    "column": lambda step, points: "step x y\n" + rows_of(points, f"{step} "),
    "comments": lambda step, points: f"# t = {step}\n" + rows_of(points),
    "untimed xyz": lambda _, points: f"{len(points)}\n\n" + rows_of(points, "A ", " 0"),
    "headers": lambda _, points: "x y\n" + rows_of(points),
    "counts": lambda _, points: f"{len(points)} 20\n" + rows_of(points),
}


def trio(step):
    """Disks that move 0.5 in each step."""
    return [(x + step / 2, x) for x in (1.25, 4.25, 7.25)]


@pytest.mark.parametrize("kind", [*(kind for kind in WRITERS if kind != "column"), "gsd"])
def test_a_frame_with_no_disks_is_left_out_and_shifts_no_lag(shell, analyze, kind):
    frames = [(step, [] if step in (2, 4) else trio(step)) for step in range(5)]
    if kind not in ("counts", "headers"):
        frames = [(0, []), *((step + 1, points) for step, points in frames)]
    if kind == "gsd":
        save_frames(shell.folder / "data.txt", [gsd_frame(r, step=step) for step, r in frames])
    results = analyze(None if kind == "gsd" else "".join(WRITERS[kind](*f) for f in frames))
    assert shape(results) == [3, 3, 3] and warns(results, "frames with no disks are left out")
    assert (msd(results)[1], msd(results)[3]) == (0.25, 2.25)
    assert ad.read_last_frame(shell.folder / "data.txt", box=20).positions[0, 0] % 10 == 2.75


@pytest.mark.parametrize("kind", ["dump", "column", "data"])
def test_a_file_with_no_disks_is_left_out_of_a_series(shell, analyze, kind):
    def data(_, points):
        atoms = "".join(f"{k} 1 {x} {y} 0\n" for k, (x, y) in enumerate(points))
        return DATA.replace("2 atoms", f"{len(points)} atoms") + (atoms and "Atoms\n\n" + atoms)

    (shell.folder / "series").mkdir()
    for step in range(3):
        text = WRITERS.get(kind, data)(step, trio(step) if step != 1 else [])
        (shell.folder / f"series/{step}.txt").write_text(text)
    results = analyze(None, name="series")
    assert msd(results) == {2: 1} and warns(results, "no disks")


@pytest.mark.parametrize("kind", ["dump", "xyz", "column", "comments", "counts"])
def test_gzip_that_was_cut_and_appended_to_keeps_its_whole_frames(tmp_path, kind):
    frames = [WRITERS[kind](step, trio(step)).encode() for step in range(6)]
    for kept in range(len(frames[2]) + 1):
        packer = zlib.compressobj(wbits=31)
        cut = packer.compress(b"".join(frames[:2]) + frames[2][:kept])
        cut += packer.flush(zlib.Z_SYNC_FLUSH)
        (tmp_path / "a.gz").write_bytes(cut + gzip.compress(b"".join(frames[3:])))
        found = [frame.positions.tolist() for frame in ad.read_frames(tmp_path / "a.gz", box=20)]
        steps = [step for step in range(6) if step != 2 or kept == len(frames[2])]
        assert found == [np.array(trio(step)).tolist() for step in steps], kept


def test_gzip_may_be_cut_at_any_byte_before_it_is_appended_to(tmp_path, caplog):
    first, second = (gzip.compress(walk(steps).encode()) for steps in (range(9), [8, 9]))
    counts = []
    for kept in range(2, len(first)):
        (tmp_path / "a.gz").write_bytes(first[:kept] + second + bytes(5))
        times = [frame.time for frame in ad.read_frames(tmp_path / "a.gz")]
        assert times == [*range(len(times) - 2), 8, 9]
        counts.append(len(times))
    assert caplog.text.count("cut short") == len(counts)
    assert counts == sorted(counts) and set(counts) == set(range(2, 11))


def test_types_that_cannot_be_species_are_named(shell, analyze):
    def rows(*types):
        return [f"{name} {3 * k} 2" for k, name in enumerate(types)]

    for text, names in [
        (
            "\n".join(["type x y", *rows("ACTIVE", "active", "passive")]),
            '"ACTIVE", "active", "passive"',
        ),
        ("\n".join(["3\n", *rows("H", "C", "O")]), '"H", "C", "O"'),
        (dump(rows(1, 2, 5), "type x y"), '"1", "2", "5"'),
        (
            DATA.replace("2 atoms", "3 atoms") + "Atoms\n1 1 0 2 0\n2 2 3 2 0\n3 3 6 2 0\n",
            '"1", "2", "3"',
        ),
    ]:
        assert warns(analyze(text), f"3 types ({names}), but only two can be species, so all are")
        assert not warns(analyze(None, "--box 20 --columns type=none"), "types")
    kinds = {"types": ["A", "B", "C"], "typeid": [0, 1, 2], "diameter": [1, 1, 2]}
    save_gsd(shell.folder / "data.txt", trio(0), **kinds)
    assert warns(analyze(None, ""), "so the two sizes are taken instead")
    assert analyze(None, "--columns type=none").warnings == []


def test_a_disk_keeps_its_species_when_the_other_is_out_of_sight(shell, analyze):
    text = "frame,id,type,x,y\n0,1,passive,2,2\n0,2,active,8,8\n1,1,passive,2,2\n1,3,passive,5,5\n"
    assert not warns(analyze(text), "types")
    frames = ad.read_frames(shell.folder / "data.txt", box=20)
    assert [frame.species.tolist() for frame in frames] == [[1, 0], [1, 1]]
    assert warns(analyze(text + "2,4,dead,9,9\n"), "types appear that the first frame lacks")


def test_z_is_ignored_on_request(shell, analyze):
    points = [(0, 0, 0.002), (1.05, 0, -0.002), (6, 6, 0)]
    rows = [" ".join(map(str, r)) for r in points]
    save_gsd(shell.folder / "a.gsd", points)
    (shell.folder / "a.dump").write_text(dump(rows, "x y z"))
    (shell.folder / "a.xyz").write_text("\nA ".join(["3\n", *rows]) + "\n")
    (shell.folder / "a.csv").write_text("\n".join(["x y z", *rows, ""]))
    for name in ("a.gsd", "a.dump", "a.xyz", "a.csv"):
        shell.refuses(f"analyze {name} --box 20 --out no", "three-dimensional", "--columns z=none")
        results = analyze(None, "--box 20 --columns z=none", name)
        assert (size(results), results.warnings) == (1.5, [])
    assert warns(analyze(None, "--columns z=none,id=tag", "a.gsd"), "--columns is ignored")


def test_a_table_from_the_mosaic_tracker_is_a_field_of_view(analyze):
    head = "Trajectory\tFrame\tx\ty\tz\tm0\tm1\tm2\tm3\tm4\tNPscore\n"
    rows = "".join(f"{k}\t0\t{x}\t5\t0\t9\t1\t3\t7\t17\t0.3\n" for k, x in enumerate([0.2, 19.4]))
    results = analyze(head + rows)
    assert (results.reading["periodic"], size(results)) == ("none", 1)


def test_totals_without_a_label_are_noticed(analyze):
    rows = "x y\n" + rows_of((2 * (k % 3), 2 * (k // 3)) for k in range(9))
    assert analyze(rows, "--periodic none --diameter 1").warnings == []
    assert warns(analyze(rows + "18 18\n", "--periodic none --diameter 1"), "totals")
    assert warns(analyze(None, "--box 6"), "far outside the box")


def test_what_was_understood_is_printed_and_kept(shell):
    (shell.folder / "a.csv").write_text("Bild,Nr,px,py,note\n0,1,20,20,a\n1,1,21,20,b\n")
    flags = "--box 200 --diameter 10 --columns frame=Bild,id=Nr,x=px,y=py"
    printed = shell.run(f"analyze a.csv {flags} --out out").stdout
    for phrase in ("2 frames of 1 disk", "200 by 200", "10, from --diameter", "x=px", "note"):
        assert phrase in printed
    assert shell.summary("out")["reading"] == {
        **{"format": "table", "files": 1, "frames": 2, "fewest_disks": 1, "most_disks": 1},
        **{"box": 200, "box_from": "--box", "periodic": "xy"},
        **{"diameter": 10, "diameter_from": "--diameter", "phi": pytest.approx(math.pi / 1600)},
        "columns": {"id": "Nr", "x": "px", "y": "py", "frame": "Bild"},
        "ignored_columns": ["note"],
        "time_from": "the frame number",
        "time_unit": "steps",
        "unwrapping_from": "the nearest image",
    }
    columns = {"frame": "Bild", "id": "Nr", "x": 3, "y": 4}
    report = ad.analyze(shell.folder / "a.csv", box=200, diameter=10, columns=columns)
    assert report.reading == shell.summary("out")["reading"]

    shell.run(f"run --init a.csv {flags} --tau 1 --sweeps 10 --out run")
    shell.run("run run/run.toml --out again")
    assert shell.summary("run")["box"] == 20 and shell.outcome("run") == shell.outcome("again")


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--columns frame", "frame=Slice"),
        ("--columns colour=x", "The meanings are id"),
        ("--columns frame=Slice", '"Slice", but the 2 columns are x, y'),
        ("--columns id=7", '"7"'),
        ("--diameter 0", "--diameter must be above 0"),
        ("--periodic z", "xy, x, y or none"),
    ],
)
def test_bad_hints_are_named(shell, flags, phrase):
    (shell.folder / "a.csv").write_text("x,y\n1,1\n")
    shell.refuses(f"analyze a.csv --box 20 {flags} --out out", phrase)
