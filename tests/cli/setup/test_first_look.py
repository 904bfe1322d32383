"""What is said of known samples."""

from itertools import product

import numpy as np
import pytest

from footfall.cli.setup.lab import inputs
from footfall.cli.setup.proposals import axes_shown
from footfall.engine.transport.wire import Block
from footfall.sources.devices.axes import rotation
from footfall.study.bench.capture import Message
from footfall.study.first_look.look import look_at
from tests.sources.devices.simulators.cameras import frames_mm, labels_of
from tests.sources.devices.simulators.lab import trial

AXES = ["x", "y", "z", "-x", "-y", "-z"]
FRAMES = [(forward, up) for forward, up in product(AXES, AXES) if forward[-1] != up[-1]]
STAND = trial(False)


def look(topic, table, rate_hz=100, real_hz=None, keep=slice(None), silence_s=0):
    channels = [name for name in table if name != "time_s"]
    rows = np.column_stack([table[name] for name in channels])
    messages = [
        Message(Block(n, n / (rate_hz or real_hz), rate_hz, channels, rows[[n]]), n / (real_hz or rate_hz))
        for n in np.arange(len(rows))[keep].tolist()
    ]
    return look_at(topic, messages, inputs()[topic], messages[-1].arrived_s + silence_s)


def turned(markers, turn, keep=slice(20)):
    points_m = frames_mm(markers)[keep] / 1000 @ turn
    labels = enumerate(labels_of(markers))
    return {f"{label}_{axis}_m": points_m[:, n, "xyz".index(axis)] for (n, label), axis in product(labels, "xyz")}


def renamed(table, **labels):
    return {f"{labels.get(name[:-4], name[:-4])}{name[-4:]}": values for name, values in table.items()}


def steady(count=50, **values):
    return {name: np.full(count, float(value)) for name, value in values.items()}


@pytest.mark.parametrize("taken", [("x", "z"), ("-z", "y")])
def test_the_true_axes_are_proposed_whichever_were_taken(taken):
    for forward, up in FRAMES:
        found = look("markers", turned(STAND.markers, rotation(forward, up).T @ rotation(*taken)))
        assert (axes_shown(*taken, found.up, found.facing), found.doubts) == ({"forward": forward, "up": up}, [])


@pytest.mark.slow
def test_real_walkers_show_their_axes(shared):
    files = sorted(shared.glob("data/walk/*/markers.csv"))
    assert files
    for file, (forward, up) in zip(files, FRAMES[::3], strict=False):
        rows = np.genfromtxt(file, delimiter=",", names=True, max_rows=300)
        markers = turned({name: rows[name] for name in rows.dtype.names}, rotation(forward, up).T, slice(None))
        found = look("markers", markers)
        assert axes_shown("x", "z", found.up, found.facing) == {"forward": forward, "up": up}, file


def test_unknown_labels_show_up_and_not_forward():
    numbers = {label: f"marker{n}" for n, label in enumerate(labels_of(STAND.markers))}
    found = look("markers", renamed(turned(STAND.markers, rotation("x", "-y").T), **numbers))
    assert (found.up.tolist(), found.facing) == ([0, -1, 0], None)
    assert "left heel: no label is recognised" in found.facts
    assert axes_shown("x", "z", found.up, None) == {"forward": "x", "up": "-y"}


def test_someone_who_stands_askew_gives_no_forward():
    half = np.sqrt(0.5)
    found = look("markers", turned(STAND.markers, np.array([[half, half, 0], [-half, half, 0], [0, 0, 1]])))
    assert (found.up.tolist(), found.facing) == ([0, 0, 1], None) and "45 degrees off" in found.facts[-1]


@pytest.mark.parametrize(
    ("turn", "doubt"), [(np.diag([1, -1, 1]), "labelled left are on the right"), (1000 * np.eye(3), "Are the unit")]
)
def test_mirrored_axes_and_millimetres_are_doubted(turn, doubt):
    (found,) = look("markers", turned(STAND.markers, turn)).doubts
    assert doubt in found


@pytest.mark.parametrize("hidden", [0, np.nan])
def test_a_hidden_heel_is_named(hidden):
    found = look(
        "markers", turned(STAND.markers, np.eye(3)) | steady(20, **{f"heel_left_{a}_m": hidden for a in "xyz"})
    )
    assert "hidden: heel_left" in found.facts and found.doubts == ["the left heel is hidden from the cameras."]


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"fz_n": -700}, "negative"),
        ({"fz_n": 3}, "nobody"),
        ({"fz_n": 70_000}, "no person's weight"),
        ({"fz_n": np.nan}, "missing"),
        ({"cop_x_m": 400}, "millimetres"),
        ({"cop_x_m": np.nan, "cop_y_m": np.nan}, "no centre of pressure"),
    ],
)
def test_a_plate_that_cannot_be_right_is_doubted(changes, doubt):
    (found,) = look("force", steady(**{"fz_n": 700, "cop_x_m": 0.4, "cop_y_m": 0} | changes)).doubts
    assert doubt in found


def test_only_the_end_is_weighed_and_two_belts_need_no_total():
    belts = {name: values[::8] for name, values in STAND.split_belt.items()}
    found = look("force", {name: np.concatenate([0 * values, values]) for name, values in belts.items()})
    assert found.facts[0].startswith("weight: 68.0 kg (66") and found.doubts == []


def test_a_walker_s_weight_is_called_rough():
    assert "rough" in look("force", {name: values[:1600:8] for name, values in trial(True).force.items()}).facts[-1]


def test_a_sensor_shows_gravity_and_one_in_g_is_doubted():
    found = look("shoe_left", steady(acc_x_m_s2=-9.66, acc_y_m_s2=0, acc_z_m_s2=1.7))
    assert (found.facts[-1], found.doubts) == ("up: its -x axis, tilted by 10 degrees", [])
    assert "1.00 m/s2" in look("trunk_imu", steady(acc_x_m_s2=0, acc_y_m_s2=0, acc_z_m_s2=1)).doubts[0]


def test_readings_are_given_as_their_own_displays_do():
    belt = look("belt", steady(speed_m_s=1.25, incline_rad=np.arctan(0.05)), None, 10)
    assert (belt.summary, belt.facts[:2]) == (
        "no fixed rate, 10 Hz measured",
        ["speed: 1.25 m/s (4.5 km/h)", "incline: 5.0 %"],
    )
    assert look("heart_rate", steady(1, heart_rate_bpm=71), None, 1).facts == ["71 beats a minute"]


@pytest.mark.parametrize(
    ("faults", "summary", "doubt"),
    [
        ({"real_hz": 50}, "100 Hz stated, 50 Hz measured", "not come at the stated rate"),
        ({"keep": np.arange(200) % 20 != 5}, "95 Hz measured", "10 of 200 samples were lost"),
        ({"silence_s": 3}, "100 Hz measured", "nothing came in the last 3 s"),
        ({"keep": np.tile(np.arange(200), 2)[100:]}, "100 Hz measured", "broke off"),
    ],
)
def test_a_stream_that_is_not_whole_is_doubted(faults, summary, doubt):
    found = look("force", steady(200, fz_n=700, cop_x_m=0, cop_y_m=0), **faults)
    assert found.summary.endswith(summary) and len(found.doubts) == 1 and doubt in found.doubts[0]


def test_channels_that_the_engine_cannot_take_are_named():
    assert "cop_x_m" in look("force", steady(fz_n=700)).doubts[0]
