"""What a live engine has to tell, as a subscriber and the terminal get it."""

from contextlib import closing
from threading import Event, Thread
from time import perf_counter, sleep

import numpy as np
import pytest
import zmq

from footfall import Walker, analyze
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import NoticeBoard, Posting
from footfall.engine.streams import Schema
from footfall.engine.transport import sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.engine.transport.encryption import create_keys
from footfall.engine.transport.sender import Sender
from footfall.engine.transport.subscriber import Subscriber
from footfall.engine.transport.wire import encode_block
from footfall.live import publisher, staleness
from tests.cli.support import FOOTFALL, FREE, Client, footfall, free_address, started, wait_until_ready
from tests.live.support import WALK, operating
from tests.support import blocks_of, write_csv


def notice(operator, code, is_active=True):
    def is_it(each):
        return (each["code"], each["active"]) == (code, is_active)

    return next(filter(is_it, operator.received.get("notice", [])), None) or operator.wait_for("notice", is_it)


def send_in_time(operator, blocks, began_s):
    """Each when its stamp is due, counted from a time on our clock."""
    for block in blocks:
        sleep(max(0.0, began_s + block.t - perf_counter()))
        operator.push.send_multipart((b"force", encode_block(block)))


def test_a_passing_event_lasts_its_time_by_our_clock_from_when_it_was_last_posted():
    notices, board = LiveNotices(), NoticeBoard()
    for now_s in (100, 105):
        notices.post(Posting("event", "it happened.", lasts_s=10))
        notices.deliver(board, now_s)
    notices.deliver(board, 114.9)
    assert [(each["code"], each["origin"]) for each in board.standing()] == [("event", "live")]
    notices.deliver(board, 115)
    assert board.standing() == []


@pytest.mark.parametrize(("pace", "is_told"), [(0.5, True), (1, True), (6, False)])
def test_results_that_stay_stale_are_told_of_and_a_backlog_that_is_worked_off_is_not(monkeypatch, pace, is_told):
    notices, board = LiveNotices(), NoticeBoard()
    watch = staleness.Staleness(notices)

    def publish(from_s, to_s, age_s):
        for now_s in np.arange(from_s, to_s, 0.25):
            monkeypatch.setattr(staleness, "perf_counter", lambda now_s=now_s: now_s)
            if age_s is not None:
                watch.note("step", pace * now_s, age_s)
            watch.look(now_s, lambda now_s: [])
            notices.deliver(board, now_s)
        return bool(board.standing())

    assert not publish(0, 0.75, age_s=0.6)
    assert publish(0.75, 5, age_s=0.6) == is_told
    assert not publish(5, 6, age_s=0.4)
    assert publish(6, 8, age_s=0.6) == is_told
    assert not publish(8, 12, age_s=None)


@pytest.mark.slow
def test_silence_and_stale_results_come_and_go_on_the_topic_in_the_terminal_and_in_the_recording(tmp_path):
    blocks = blocks_of(WALK.force, 16)
    with operating("force", "--record", tmp_path / "walk.mcap") as operator:
        send_in_time(operator, blocks[:100], began_s := perf_counter())
        silent = notice(operator, "force_silent")
        assert operator.wait_for("health")["notice.force_silent.brief"] == silent["brief"]
        send_in_time(operator, blocks[100:250], perf_counter() - blocks[100].t)  # from where it was, and so late
        stale = notice(operator, "results_stale")
        notice(operator, "force_silent", is_active=False)
        send_in_time(operator, blocks[250 : round(50 * (perf_counter() - began_s + 1))], began_s)
        notice(operator, "results_stale", is_active=False)
        lines = operator.stop()[1].splitlines()
    assert "results from force are over 0.5 s old" in stale["text"]
    for each in (silent, stale):
        assert each["origin"] == "live"
        assert lines.index(f"warning: {each['text']}") < lines.index(f"cleared: {each['text']}")
    again = analyze(tmp_path / "walk.mcap")["notice"]
    live = [(each["code"], each["active"]) for each in operator.received["notice"]]
    assert list(zip(again["code"], again["active"], strict=True))[: len(live)] == live


@pytest.mark.slow
def test_a_frame_over_64_mib_is_counted_and_notices_expire_though_no_samples_come():
    blocks = blocks_of(WALK.force, 800)
    with operating("force") as operator:
        for block in (*blocks[:3], blocks[0]):
            operator.push.send_multipart((b"force", encode_block(block)))
        operator.push.send_multipart((b"force", bytes(2**26 + 1)))
        assert "64 MiB" in notice(operator, "force_messages_dropped")["text"]
        health = operator.wait_for("health")
        assert health["rejected"] == health["input.force.rejected"] == 1
        for code in ("force_messages_dropped", "force_restarted"):
            assert notice(operator, code)["active"]
            assert not notice(operator, code, is_active=False)["active"]


@pytest.mark.slow
@pytest.mark.parametrize("speed", ["1", "6", "inf"])
def test_a_replay_draws_no_notice_until_it_has_ended(tmp_path, speed):
    path = write_csv(tmp_path / "walk.csv", {name: values[:6400] for name, values in WALK.force.items()})
    with operating("force", "--set", "belt_speed_m_s=1.2") as operator:
        assert footfall("replay", path, "--to", operator.listen, "--speed", speed).returncode == 0
        first = operator.wait_for("notice")
    assert (first["code"], first["t"]) == ("force_silent", 6399 / 800)
    assert "the replay has ended" in first["text"]


@pytest.mark.slow
def test_a_refused_peer_is_named(tmp_path):
    for name in ("ours", "theirs"):
        create_keys(tmp_path / name)
    (tmp_path / "theirs/engine.key").write_text((tmp_path / "ours/engine.key").read_text())
    command = ["run", "force", "--headless", "--listen", FREE, "--publish", FREE, "--keys", tmp_path / "ours"]
    with started(*FOOTFALL, *command) as process:
        publish = wait_until_ready(process)[1]
        with (
            closing(Subscriber(publish, ["health"], tmp_path / "ours")) as holder,
            closing(Subscriber(publish, keys=tmp_path / "theirs")),
        ):
            texts = (health.get("notice.peer_refused.text") for _ in range(60) for _, health in holder.read(1))
            assert "refused a peer at 127.0.0.1" in next(filter(None, texts))


@pytest.mark.slow
def test_large_blocks_for_a_subscriber_that_does_not_read_have_a_limit_and_the_rest_is_counted(monkeypatch):
    monkeypatch.setattr(publisher, "MOST_UNSENT_BYTES", 2**21)
    notices, board = LiveNotices(), NoticeBoard()
    counts = np.arange(16_000.0)
    rows, schema = np.column_stack([counts, counts, counts, counts]), Schema(["x_n"], 1.0)
    with zmq.Context() as context, context.socket(zmq.SUB) as stopped:
        outlet = sockets.bind(zmq.XPUB, ANY_FREE_PORT)
        stopped.rcvhwm, stopped.rcvbuf, stopped.rcvtimeo, stopped.linger = 1, 65_536, 60_000, 0
        stopped.connect(sockets.address_of(outlet))
        stopped.subscribe("")
        assert outlet.poll(60_000)
        publish = publisher.Publisher(outlet, lambda t: 0.0, notices)
        for _ in range(300):
            publish("signal", schema, rows)
        publish.send("step", {})
        received = len(list(iter(lambda: stopped.recv_multipart()[0], b"step")))
        sockets.close(outlet)
    notices.deliver(board, 0)
    assert 0 < received < 150
    assert publish.unpublished == (300 - received) * len(rows)
    assert [each["code"] for each in board.standing()] == ["subscriber_behind"]


@pytest.mark.slow
def test_a_start_with_a_backlog_from_two_senders_draws_no_notice_and_its_results_are_stale():
    walk, listen, publish = Walker().on_treadmill(120), free_address(), free_address()
    command = ["run", "lab", "--headless", "--set", "belt_speed_m_s=1.2", "--listen", listen, "--publish", publish]
    is_over, began_s = Event(), perf_counter() - 40

    def send(topic, blocks):
        with closing(Sender(listen)) as sender:
            for block in blocks:
                if is_over.wait(max(0.0, began_s + block.t - perf_counter())):
                    return
                sender.send(topic, block._replace(t=block.t + 100 * len(topic)))

    analyze("lab", walk.force)  # it compiles
    inputs = {"force": blocks_of(walk.force, 1), "markers": blocks_of(walk.markers, 1, 100.0)}
    senders = [Thread(target=send, args=each) for each in inputs.items()]
    for sender in senders:
        sender.start()
    try:
        with Client(listen, publish) as client, started(*FOOTFALL, *command) as process:
            wait_until_ready(process)
            for _ in range(8):
                health = client.health_when()
    finally:
        is_over.set()
        for sender in senders:
            sender.join()
    assert [each["text"] for each in client.received.get("notice", []) if each["origin"] == "live"] == []
    assert health["input.force.lost"] == health["input.markers.lost"] == 0
    for topic in ("force/step", "markers/step"):
        first, *_, last = client.received[topic]
        assert first["age_s"] > 35
        assert last["age_s"] < 5
