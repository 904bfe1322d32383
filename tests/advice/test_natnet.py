"""Advice from the adapter for OptiTrack's Motive."""

import re

import numpy as np
import pytest

from footfall import FootfallError, Walker
from tests.advice.messages import messages_with
from tests.advice.support import advice
from tests.sources.devices.simulators import natnet_packets as natnet
from tests.sources.devices.simulators.motive import Motive, plate_at
from tests.sources.devices.simulators.plates import ORIGIN_M, corners_m, on_plate, wrench
from tests.sources.devices.support import assert_same_samples, write_plates

V4 = (4, 1)
FORCE = Walker(noise_n=0).on_treadmill(0.6).force
ROWS = wrench(*on_plate(FORCE))
POINTS_M = np.arange(1.0, 10).reshape(3, 3)


@pytest.fixture
def run(words, caplog):
    """Gives what came, and the case's message if it was told."""

    def run(motive, *options, **samples):
        caplog.clear()
        received, error = None, ""
        with motive:
            try:
                received = motive.adapt(*options, **samples)
            except FootfallError as raised:
                error = str(raised)
        return received, messages_with(words)[0].found_in("\n".join([*caplog.messages, error]))

    return run


def motive_with(plate=None, rows=ROWS, markers=None, **options):
    markers = markers or natnet.listed(POINTS_M)
    frames = [{"markers": markers, "plates": [own] if plate else []} for own in np.split(rows, 60)]
    script = [natnet.frame(V4, n, n / 100, **each) for n, each in enumerate(frames)]
    return Motive(V4, natnet.descriptions(V4, {"Ann": "abc"}, [plate] if plate else []), script, **options)


def advised(message):
    return re.findall(r"--[a-z-]+(?: [xyz]\b)?", message)[-1].split()


def assert_is_z_up(received, told):
    assert not told and received["markers"][0].data.tolist() == [POINTS_M.ravel().tolist()]


@advice("does not say which axis is up, so y is taken")
@pytest.mark.slow
def test_an_up_axis_that_nothing_shows(run):
    _, message = run(motive_with(up=None), markers=1)
    assert_is_z_up(*run(motive_with(up=None), *advised(message), markers=1))


@advice("Motive says that")
def test_an_up_axis_that_motive_denies(run):
    _, message = run(motive_with(up="z"), "--up", "y", markers=1)
    assert_is_z_up(*run(motive_with(up="z"), *advised(message), markers=1))


@advice("By their corners, give --up")
def test_an_up_axis_that_the_plates_deny(run):
    received, message = run(motive_with(plate_at(up="z")), markers=1)
    assert received is None
    received, told = run(motive_with(plate_at(up="z")), *advised(message), force=480)
    assert_is_z_up(received, told)
    assert_same_samples(received.table("force"), FORCE, 1e-3)


@advice("If someone is standing on it, give --invert-force")
def test_plates_that_give_the_floor_s_force(run):
    _, message = run(motive_with(plate_at(), -ROWS), force=480)
    received, told = run(motive_with(plate_at(), -ROWS), *advised(message), force=480)
    assert not told
    assert_same_samples(received.table("force"), FORCE, 1e-3)


def assert_a_plate_file_mends(run, message, motive, folder, **changes):
    plate = {"type": 2, "channels": ["force1:6"], "gains": [1], "origin_m": ORIGIN_M, "corners_m": corners_m()}
    received, told = run(motive, *advised(message), write_plates(folder, belt=plate | changes), force=480)
    assert not told
    assert_same_samples(received.table("force"), FORCE, 1e-3)


@advice("Set it up in Motive, or describe it with --plates FILE")
def test_a_plate_in_volts(run, tmp_path):
    plate = plate_at(is_in_volts=True)
    received, message = run(motive_with(plate, ROWS / 500), markers=60)
    assert list(received) == ["markers"]
    assert_a_plate_file_mends(run, message, motive_with(plate, ROWS / 500), tmp_path, gains=[500])


@advice("If its moments are not in N m")
def test_moments_in_newton_millimetres(run, tmp_path):
    gains = [1, 1, 1, 0.001, 0.001, 0.001]
    received, message = run(motive_with(plate_at(), ROWS / gains), force=480)
    assert_same_samples(received.table("force"), {"fz_n": FORCE["fz_n"], "cop_x_m": np.full(480, np.nan)}, 1e-3)
    assert_a_plate_file_mends(run, message, motive_with(plate_at(), ROWS / gains), tmp_path, gains=gains)


@advice("is loaded more sideways than down")
def test_a_plate_whose_vertical_is_its_second_channel(run, tmp_path):
    order = [0, 2, 1, 3, 5, 4]
    received, message = run(motive_with(plate_at(), ROWS[:, order]), force=480)
    assert np.isnan(received.table("force")["fz_n"]).all()
    channels = [f"force{column + 1}" for column in order]
    assert_a_plate_file_mends(run, message, motive_with(plate_at(), ROWS[:, order]), tmp_path, channels=channels)


@advice("Motive has … plates. Give --plate once for each")
def test_more_names_than_plates(run):
    _, message = run(motive_with(plate_at()), "--plate", "left", "--plate", "right", force=480)
    received, told = run(motive_with(plate_at()), *advised(message), "belt", force=480)
    assert not told and received.table("force")["belt_fz_n"] == pytest.approx(FORCE["fz_n"])


@advice("give --unlabelled to send them by number")
def test_a_walker_whom_motive_has_not_labelled(run):
    markers = [(number, point_m, natnet.UNLABELLED) for number, point_m in enumerate(POINTS_M, 1)]
    _, message = run(motive_with(markers=markers, up="z", rate_hz=20), markers=60)
    assert_is_z_up(*run(motive_with(markers=markers, up="z", rate_hz=20), *advised(message), markers=60))


@advice("Motive has no such asset")
def test_a_subject_that_is_misspelt(run):
    received, message = run(motive_with(plate_at()), "--subject", "Anne", force=480)
    assert list(received) == ["force"]
    assert_is_z_up(*run(motive_with(up="z"), "--subject", message.split()[-1].rstrip("."), markers=1))


@advice("Give --host the address of the one that runs Motive")
def test_the_multicast_group_as_the_host(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("footfall.sources.devices.natnet.link._own_address_towards", pytest.fail)  # nothing may go there
        _, message = run(motive_with(up="z"), "--host", "239.255.42.99", markers=1)
    assert_is_z_up(*run(motive_with(up="z"), *advised(message), "127.0.0.1", markers=1))
