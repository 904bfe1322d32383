"""Several senders' clocks on one timeline. Each sample holds its own true time, so an error can be read off."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from footfall import Walker, analyze
from footfall.engine.clock.arrivals import Arrivals
from footfall.engine.clock.mapping import ClockMapping
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.inlet import Counts
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import RECORDED_CLOCK
from footfall.sinks.tables import Tables
from tests.engine.clock.support import CAMERAS, GRAPH, PLATE, PULSE, Device, Session, like, refuse, rushed
from tests.support import assert_tables_match, between, where


@pytest.fixture(scope="module")
def shared_graph(tmp_path_factory):
    (path := tmp_path_factory.mktemp("clocks") / "clocks.yaml").write_text(GRAPH)
    return path


def offsets_s(session, topic, start_s=0.0, end_s=np.inf):
    """Each sample's time on the timeline less its true time, over a span of true time."""
    table = session.found[topic]
    true_s = table[f"{topic}_s"]
    offsets_s = (table["t"] - true_s)[(true_s >= start_s) & (true_s < end_s)]
    assert len(offsets_s)
    return offsets_s


def worst_misalignment_s(session, topic, start_s=0.0):
    plate, other = (
        where(session.found[name], np.isfinite(session.found[name][f"{name}_s"])) for name in ("plate", topic)
    )
    other = where(other, (other[f"{topic}_s"] >= start_s) & (other[f"{topic}_s"] <= plate["plate_s"][-1]))
    return np.abs(other["t"] - np.interp(other[f"{topic}_s"], plate["plate_s"], plate["t"])).max()


@pytest.mark.slow
@pytest.mark.parametrize("cameras_clock_s", [1.7e9, 50], ids=["far apart", "alike at first"])
def test_a_plate_100_ppm_fast_stays_aligned_with_the_cameras_for_30_minutes(graph, cameras_clock_s):
    plate, cameras = like(PLATE, rate_hz=200, rows=20, fast_ppm=100), like(CAMERAS, rows=7, clock_s=cameras_clock_s)
    session = Session(graph, plate.telling_time(0, 1800) + cameras.telling_time(0, 1800))
    assert worst_misalignment_s(session, "cameras") < 0.005
    assert session.health["timeline"] == "plate"
    assert session.health["input.cameras.clock_drift_ppm"] == pytest.approx(-100, abs=10)
    assert session.health["input.cameras.clock_offset_s"] == pytest.approx(50 - cameras_clock_s + 0.18, abs=0.002)
    assert 0 < session.health["input.cameras.clock_uncertainty_s"] < 0.002


def test_bursts_late_packets_and_a_stalled_link_do_not_move_a_clock(graph):
    cameras = like(CAMERAS, jitter_s=0.004, fast_ppm=60).telling_time(0, 60)
    bursts = [(np.ceil(at_s / 0.037) * 0.037, *message) for at_s, *message in cameras]
    stalled = [(24 if 20 < at_s < 24 else at_s, *message) for at_s, *message in bursts]
    session = Session(graph, PLATE.telling_time(0, 60) + stalled)
    assert worst_misalignment_s(session, "cameras", start_s=8) < 0.003
    assert len(session.found["cameras"]["t"]) == len(cameras)
    assert_allclose(session.found["pace"]["cameras_s_s"][1:], 1, atol=0.006)


@pytest.mark.parametrize("ahead_s", [-0.2, -0.08, -0.02, 0.02, 0.08, 0.2, 0.4])
def test_clocks_that_start_almost_together_are_told_apart(graph, ahead_s):
    session = Session(graph, PLATE.telling_time(0, 12) + like(CAMERAS, clock_s=50 + ahead_s).telling_time(0, 12))
    assert worst_misalignment_s(session, "cameras", start_s=9) < 0.003
    assert (np.diff(session.found["cameras"]["t"]) > 0).all()
    assert session.health["input.cameras.restarts"] == 0
    assert_allclose(offsets_s(session, "plate"), 50, rtol=0, atol=1e-9)


@pytest.mark.parametrize("ahead_s", [-0.1, 0.1])
def test_a_first_source_that_joins_with_almost_the_same_time_moves_no_other(graph, ahead_s):
    session = Session(graph, like(CAMERAS, clock_s=50 - ahead_s).telling_time(0, 10) + PLATE.telling_time(3, 10))
    assert_allclose(offsets_s(session, "cameras"), 50 - ahead_s, rtol=0, atol=0.002)
    assert worst_misalignment_s(session, "cameras", start_s=5) < 0.003


def test_a_sender_that_joins_with_a_queue_is_placed_by_its_newest_sample(graph):
    cameras = [(max(at_s, 10 + at_s / 20), *message) for at_s, *message in CAMERAS.telling_time(1, 14)]
    session = Session(graph, PLATE.telling_time(0, 14) + cameras)
    assert worst_misalignment_s(session, "cameras") < 0.003
    assert session.ages_s["cameras"][0] > 9
    assert len(session.found["cameras"]["t"]) == 1300


@pytest.mark.slow
@pytest.mark.parametrize("catch_up", [8, 1.9], ids=["quickly", "slowly"])
def test_a_long_queue_is_never_placed_in_the_future(graph, catch_up):
    cameras = [(max(at_s, 30 + at_s / catch_up), *message) for at_s, *message in CAMERAS.telling_time(0, 140)]
    session = Session(graph, like(PLATE, rows=40).telling_time(0, 140) + cameras)
    assert max(t - 50 - true_s for true_s, t in session.newest_t) < 0.3
    assert_allclose(offsets_s(session, "plate"), 50, rtol=0, atol=1e-9)
    assert worst_misalignment_s(session, "cameras", start_s=0 if catch_up == 8 else 135) < 0.003


@pytest.mark.parametrize("mishap", ["lost", "repeated"])
def test_samples_are_counted_across_a_move_of_their_clock(graph, mishap):
    blocks = [block for _, _, block in like(CAMERAS, rows=5).telling_time(0, 1)]
    later = blocks[12:] if mishap == "lost" else blocks[8:]
    engine = Engine(load_graph(graph), lambda topic, schema, rows: None)
    turn = [*blocks[:10], ClockMapping(shift_s=0.2, kind="jump"), *later]
    engine.take_turn([("cameras", given) for given in turn], refuse)
    counts = engine.inlets["cameras"].counts
    assert counts == (Counts(samples=90, lost=10) if mishap == "lost" else Counts(samples=100, repeated=10))


def test_a_queue_that_passes_through_anothers_time_is_not_taken_for_its_clock(graph):
    cameras = like(CAMERAS, clock_s=55).telling_time(0, 14)
    session = Session(
        graph, PLATE.telling_time(0, 14) + [(max(at_s, 10 + at_s / 20), *rest) for at_s, *rest in cameras]
    )
    assert worst_misalignment_s(session, "cameras") < 0.003
    assert len(session.found["cameras"]["t"]) == len(cameras)


@pytest.mark.parametrize("behind_s", [0, 7], ids=["from its time", "through its time"])
def test_a_flood_never_gets_ahead_of_a_live_sender(graph, behind_s):
    flood = rushed(like(CAMERAS, clock_s=55 - behind_s, rows=9), from_s=5, stream_s=300, speed=200)
    session = Session(graph, PLATE.telling_time(0, 12) + flood)
    assert max(t - 50 - true_s for true_s, t in session.newest_t) < 0.3
    assert_allclose(offsets_s(session, "plate"), 50, rtol=0, atol=1e-9)
    assert session.health["input.cameras.samples"] == 30_000


@pytest.mark.slow
@settings(max_examples=60)
@given(
    is_plate_flooding=st.booleans(),
    from_s=st.floats(0, 5),
    behind_s=st.sampled_from([-100, 0, 0.2, 1, 30]),
    speed=st.sampled_from([3, 20, 200, 5000]),
    lasts_s=st.floats(0.01, 4),
)
def test_whenever_a_flood_comes_a_live_senders_results_are_the_newest_soon_after(
    shared_graph, is_plate_flooding, from_s, behind_s, speed, lasts_s
):
    flooding, live = (PLATE, CAMERAS) if is_plate_flooding else (CAMERAS, PLATE)
    flooding, live = (
        like(flooding, rate_hz=100, rows=9, clock_s=48 + from_s - behind_s),
        like(live, rate_hz=100, rows=5),
    )
    messages = rushed(flooding, from_s, min(speed * lasts_s, 100), speed) + like(live, clock_s=48).telling_time(2, 14)
    session = Session(shared_graph, messages)
    assert session.newest_t[-1][1] - session.found[live.topic]["t"][-1] < 0.3
    assert np.ptp(offsets_s(session, live.topic, start_s=12)) < 0.01
    assert (np.diff(session.found[live.topic]["t"]) > 0).all()
    assert session.ages_s[live.topic][-1] < 0.1


@pytest.mark.slow
def test_steps_go_on_after_a_flood_that_came_before_the_plates_pace_was_known(caplog):
    trunk = Device("trunk_imu", 100, rows=9).sending(Walker().on_treadmill(100).trunk_imu)
    flood = [(0.1 + at_s / 200, *message) for at_s, *message in trunk]
    steps = Session("lab", FORCE_PLATE.sending(WALK.force) + flood).found["step"]
    assert (steps["source"][-15:] == "force").all()
    assert_allclose(steps["step_time_s"][-15:], WALK.steps["step_time_s"].mean(), atol=0.04)
    assert (np.diff(steps["t"]) > 0).all()
    assert "trunk_imu: its samples ran" in caplog.text


def test_slow_irregular_readings_are_mapped_and_leave_the_timeline_to_a_signal(graph):
    session = Session(graph, like(PULSE, fast_ppm=200).telling_time(0, 120) + like(PLATE, rows=80).telling_time(5, 120))
    assert_allclose(offsets_s(session, "plate"), 50, rtol=0, atol=1e-9)
    assert_allclose(offsets_s(session, "pulse", start_s=6), 50, rtol=0, atol=0.02)
    assert len(session.found["pulse"]["t"]) == session.health["input.pulse.samples"] == 109


@pytest.mark.parametrize("speed", [0.5, 1, 7, 1e6])
@pytest.mark.parametrize("device", [PLATE, CAMERAS], ids=["the first source", "another"])
def test_a_lone_senders_times_are_unchanged(graph, device, speed):
    messages = like(device, fast_ppm=300).telling_time(0, 10)
    session = Session(graph, [*messages, (10 + speed, *messages[-1][1:])], speed=speed)
    assert_allclose(
        session.found[device.topic]["t"][:: device.rows], [block.t for _, _, block in messages], 1e-15, 1e-9
    )


def test_the_first_source_gives_the_timeline_even_if_it_is_heard_a_moment_later(graph):
    session = Session(graph, CAMERAS.telling_time(0, 3) + PLATE.telling_time(0.1, 3))
    assert_allclose(offsets_s(session, "cameras"), 50, rtol=0, atol=0.002)


@pytest.mark.slow
def test_the_first_source_may_start_late_die_and_return(graph):
    plate = like(PLATE, rows=40, fast_ppm=100).telling_time(5, 90)
    session = Session(graph, CAMERAS.telling_time(0, 90) + [each for each in plate if not 20 < each[0] < 70])
    assert worst_misalignment_s(session, "cameras", start_s=5) < 0.006
    assert_allclose(offsets_s(session, "cameras"), 1.7e9, rtol=0, atol=0.01)  # it keeps the plate's pace
    assert len(session.found["cameras"]["t"]) == 9000
    assert max(session.ages_s["cameras"][1:]) < 0.2
    assert session.health["timeline"] == "plate"


def test_a_silent_input_is_marked_stale(graph):
    health = Session(graph, PLATE.telling_time(0, 2) + CAMERAS.telling_time(0, 4)).health
    assert [health[f"input.{topic}.stale"] for topic in ("plate", "cameras", "pulse")] == [True, False, None]
    assert health["input.plate.age_s"] == pytest.approx(2, abs=0.02)
    assert health["timeline"] == "cameras"


@pytest.mark.slow
def test_a_first_source_whose_clock_was_paused_is_moved_and_not_the_others(graph, caplog):
    plate = [(at_s + 3 * (at_s > 10), *message) for at_s, *message in PLATE.telling_time(0, 57)]
    session = Session(graph, plate + CAMERAS.telling_time(0, 60))
    assert_allclose(offsets_s(session, "cameras"), 50, rtol=0, atol=0.003)
    assert_allclose(offsets_s(session, "plate", start_s=45), 53, rtol=0, atol=0.003)
    assert "plate: its clock was -3.00" in caplog.text


def stepped(messages, at_s, by_s, is_restart=False):
    first_seq = next(block.seq for arrived_s, _, block in messages if arrived_s > at_s) if is_restart else 0
    return [
        (arrived_s, topic, block._replace(t=block.t + by_s, seq=block.seq - first_seq) if arrived_s > at_s else block)
        for arrived_s, topic, block in messages
    ]


@pytest.mark.slow
@pytest.mark.parametrize("by_s", ["restart", -5, 5])
@pytest.mark.parametrize("faulty", [PLATE, CAMERAS, PULSE], ids=lambda device: device.topic)
def test_a_restart_or_clock_step_is_logged_and_disturbs_no_other_input(graph, caplog, faulty, by_s):
    messages = {device.topic: device.telling_time(0, 20) for device in (PLATE, CAMERAS, PULSE)}
    step_s = -10 - faulty.clock_s if by_s == "restart" else by_s
    messages[faulty.topic] = stepped(messages[faulty.topic], 10, step_s, is_restart=by_s == "restart")
    session = Session(graph, [message for each in messages.values() for message in each])
    assert [record.getMessage().partition(":")[0] for record in caplog.records] == [faulty.topic]
    for topic in messages:
        assert_allclose(offsets_s(session, topic), 50, rtol=0, atol=0.02 if topic == "pulse" else 0.003)
        assert (np.diff(session.found[topic]["t"]) > 0).all()
        assert session.found[topic][f"{topic}_s"][-1] > 18.8
    assert np.isnan(session.found["pace"]["cameras_s_s"]).sum() == 1 + (faulty is CAMERAS)


WALK = Walker().on_treadmill(16)
BELT = {"time_s": np.arange(0, 16, 0.2), "speed_m_s": 1.2 + 0.1 * np.sin(np.arange(80))}
FORCE_PLATE, TREADMILL = Device("force", 800, rows=8), Device("belt", 5)


@pytest.mark.slow
@pytest.mark.parametrize("has_belt", [False, True], ids=["alone", "beside a belt"])
@pytest.mark.parametrize("by_s", ["restart", -5, 5])
def test_no_step_time_is_negative_or_spans_a_clock_step(caplog, by_s, has_belt):
    force = stepped(FORCE_PLATE.sending(WALK.force), 8, -8 if by_s == "restart" else by_s, by_s == "restart")
    belt = like(TREADMILL, clock_s=900).sending(BELT) if has_belt else []
    step_times_s = Session("force", force + belt).found["step"]["step_time_s"]
    assert len(step_times_s) > 22
    assert_allclose(step_times_s, WALK.steps["step_time_s"].mean(), atol=0.04)
    assert "force: the sender" in caplog.text


def test_a_belt_that_restarts_costs_no_step():
    belt = stepped(like(TREADMILL, clock_s=900).sending(BELT), 8, -908, is_restart=True)
    found = Session("force", FORCE_PLATE.sending(WALK.force) + belt).found["step"]
    assert_tables_match(found, analyze("force", WALK.force, BELT)["step"], atol=0.02, names=["t", "step_length_m"])


@pytest.mark.parametrize("lost_blocks", [0, 1])
def test_a_16_bit_counter_that_wraps_is_not_loss(caplog, lost_blocks):
    sent = [
        (at_s, topic, block._replace(seq=(block.seq + 60_003) % 2**16))
        for at_s, topic, block in FORCE_PLATE.sending(WALK.force)
    ]
    wrap = next(index for index, (_, _, block) in enumerate(sent) if block.seq < 8)
    session = Session("force", sent[:wrap] + sent[wrap + lost_blocks :])
    assert (session.counts["input.force.lost"], session.counts["input.force.restarts"]) == (8 * lost_blocks, 0)
    assert_tables_match(session.found["step"], analyze("force", WALK.force)["step"], atol=0.002, names=["t", "side"])
    assert not caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("belt_from_s", [0, 5])
@pytest.mark.parametrize("speed", [0.5, 1, 6, 1e6])
@pytest.mark.parametrize("clock", [None, RECORDED_CLOCK])
def test_senders_on_one_clock_give_what_analyze_gives(clock, speed, belt_from_s):
    belt = between(BELT, belt_from_s, 16)
    messages = like(FORCE_PLATE, clock=clock).sending(WALK.force) + like(TREADMILL, clock=clock).sending(belt)
    session, expected = Session("force", messages, speed=speed), analyze("force", WALK.force, belt)
    assert np.isfinite(expected["step"]["step_length_m"]).sum() > 15
    for topic in session.graph.topics:
        assert_tables_match(session.found[topic], expected[topic])
    if clock or speed == 1:
        assert session.changes() == []


@pytest.mark.slow
def test_one_sender_of_two_streams_in_chunks_is_on_one_clock(graph):
    messages = like(PLATE, rows=40).telling_time(0, 30) + like(CAMERAS, clock_s=50).telling_time(0, 30)
    jitter_s = np.random.default_rng(0).exponential(0.001, 601)
    chunks = [int((block.t - 50 + 1e-6) / 0.05) for _, _, block in messages]
    messages = [(0.05 * chunk + jitter_s[chunk], *message[1:]) for chunk, message in zip(chunks, messages, strict=True)]
    assert worst_misalignment_s(Session(graph, messages), "cameras") < 1e-9


@pytest.mark.parametrize("named_by", ["the graph", "the blocks"])
def test_streams_that_name_one_clock_keep_their_stamps_whatever_their_latency(graph, named_by):
    clock = "sync" if named_by == "the blocks" else None
    if clock is None:
        graph.write_text(GRAPH.replace("_s]}", "_s], clock: sync}"))
    plate, cameras = like(PLATE, clock=clock), like(CAMERAS, clock_s=50, latency_s=0.4, clock=clock)
    session = Session(graph, plate.telling_time(0, 10) + cameras.telling_time(0, 10))
    assert worst_misalignment_s(session, "cameras") < 1e-9
    assert session.health["input.cameras.clock_uncertainty_s"] == 0


def test_a_known_delay_is_taken_off(graph):
    messages = PLATE.telling_time(0, 6) + like(CAMERAS, latency_s=0.04).telling_time(0, 6)
    assert worst_misalignment_s(Session(graph, messages), "cameras") == pytest.approx(0.04, abs=0.002)
    graph.write_text(GRAPH.replace("[cameras_s]", "[cameras_s], delay_s: 0.04"))
    assert worst_misalignment_s(Session(graph, messages), "cameras") < 0.002
    assert_allclose(analyze(graph, {"time_s": [1, 1.01], "cameras_s": [0, 0]})["cameras"]["t"], [0.96, 0.97])


@pytest.mark.parametrize("faulty", [PLATE, CAMERAS], ids=lambda device: device.topic)
@pytest.mark.parametrize("pace", [1.25, 0.8])
def test_stamps_counted_from_a_wrong_rate_are_named_and_put_on_real_time(graph, caplog, faulty, pace):
    devices = [like(device, fast_ppm=1e6 * (pace - 1) * (device is faulty)) for device in (PLATE, CAMERAS)]
    session = Session(graph, [message for device in devices for message in device.telling_time(0, 20)])
    warning = f"{faulty.topic}: {faulty.rate_hz} Hz is declared, but samples arrive at {pace * faulty.rate_hz:.0f} Hz"
    assert warning in caplog.text
    for device in devices:
        assert np.ptp(offsets_s(session, device.topic, start_s=10)) < 0.005
        assert_allclose(np.diff(session.found[device.topic]["t"][-500:]), 1 / device.rate_hz, rtol=0.006)


def test_the_same_turns_give_the_same_results_with_no_arrival_times(graph):
    cameras = stepped(like(CAMERAS, fast_ppm=300).telling_time(0, 12), 8, -5)
    stalled = [(5 if 4 < at_s < 5 else at_s, *message) for at_s, *message in cameras]
    session = Session(graph, PLATE.telling_time(0, 12) + stalled + PULSE.telling_time(0, 12))
    assert session.counts["node.both.late"] > 50

    tables = Tables(session.graph.topic_schemas())
    engine = Engine(session.graph, tables)
    for turn in session.turns:
        engine.take_turn(turn, refuse)
    assert engine.counts() == session.counts
    for topic, table in tables.finish().items():
        for name, values in table.items():
            assert_array_equal(values, session.found[topic][name])


def test_age_counts_from_the_quickest_recent_delivery():
    arrivals = Arrivals()
    for t, arrived_s in ((1.0, 101.3), (2.0, 102.0), (3.0, 105.0)):
        arrivals.note(t, arrived_s)
    assert arrivals.age_s(3.0, now_s=105.5) == pytest.approx(2.5)
    arrivals.note(4.0, 204.0)  # the first of a queue, after a long outage
    assert arrivals.age_s(4.0, now_s=204.0) == pytest.approx(100)
    for t in range(5, 40):  # it never catches up, so its clock had stopped
        arrivals.note(t, t + 200.0)
    assert arrivals.age_s(39.0, now_s=239.0) == 0
