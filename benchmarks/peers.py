"""The engine beside timeflux, ezmsg and a relay that does nothing. It prints the manual's first table of speed.

The peers are installed in environments of their own, under benchmarks/.peers. Each round starts every contender
afresh, in another order, and each ratio is taken within a round.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.contenders.work import CHANNELS, RATE_HZ
from benchmarks.rig import CONTENDERS, RELAY, Contender, Message, engine, messages_of, middle

PEERS = {
    "timeflux": ["timeflux==0.17.2", "timeflux-dsp==0.3.4", "msgpack"],
    "ezmsg": ["ezmsg==3.10.0b5", "ezmsg-sigproc==3.11.1", "msgpack", "pyzmq"],
}
ROUNDS = 9
WARM_UP, IN_TIME, AT_ONCE = 800, 2400, 200_000  # messages
SAME_WITHIN = 1e-9


class Figures(NamedTuple):
    median_us: float
    worst_us: float
    cpu_pct: float
    messages_s: float
    start_s: float


def install(peer: str) -> Path:
    """The folder of its programs."""
    folder = Path(__file__).with_name(".peers") / peer
    programs, done = folder / ("Scripts" if os.name == "nt" else "bin"), folder / "installed.txt"
    if not done.exists() or done.read_text().split() != PEERS[peer]:
        print(f"installing {peer}", file=sys.stderr)
        venv.create(folder, clear=True, with_pip=True)
        subprocess.run([programs / "python", "-m", "pip", "install", "--quiet", *PEERS[peer]], check=True)
        done.write_text(" ".join(PEERS[peer]))
    return programs


def measure(command: list[str], topic: str, messages: list[Message]) -> tuple[Figures, np.ndarray]:
    with Contender(command, topic) as contender:
        contender.send_in_time(messages[:1])
        start_s = contender.wait_for(1) - contender.launched_s
        contender.send_in_time(messages[1:WARM_UP])
        cpu_s = contender.cpu_s()
        contender.send_in_time(messages[WARM_UP:-AT_ONCE])
        cpu_pct = 100 * (contender.cpu_s() - cpu_s) * RATE_HZ / IN_TIME
        median_us, worst_us = 1e6 * np.percentile(contender.latencies_s()[WARM_UP:], [50, 99])
        began_s = contender.queue_up(messages[-AT_ONCE:])
        messages_s = AT_ONCE / (contender.wait_for(len(messages)) - began_s)
    return Figures(median_us, worst_us, cpu_pct, messages_s, start_s), contender.results()[0]


def report(rounds: dict[str, list[Figures]]) -> None:
    print("| | Median latency, µs | 99th percentile, µs | CPU, % | Messages a second | Start, s |\n" + "|---" * 6 + "|")
    for name, figures in rounds.items():
        median_us, worst_us, cpu_pct, messages_s, start_s = np.median(figures, axis=0)
        print(f"| {name} | {median_us:.0f} | {worst_us:.0f} | {cpu_pct:.0f} | {messages_s:,.0f} | {start_s:.2f} |")
    relay, own, timeflux, ezmsg = (Figures(*np.array(figures).T) for figures in rounds.values())
    best_us = np.minimum(timeflux.median_us, ezmsg.median_us)
    ratios = [
        ("median latency, over the relay's", own.median_us / relay.median_us, "at most 1.25"),
        ("median latency, over the better peer's", own.median_us / best_us, "at most 0.25"),
        ("the relay's own, over the better peer's", relay.median_us / best_us, ""),
        ("CPU, over the better peer's", own.cpu_pct / np.minimum(timeflux.cpu_pct, ezmsg.cpu_pct), "at most 0.25"),
        (
            "messages a second, over the better peer's",
            own.messages_s / np.maximum(timeflux.messages_s, ezmsg.messages_s),
            "at least 2",
        ),
        ("start to first result, over timeflux's", own.start_s / timeflux.start_s, "at most 1"),
    ]
    print("\n| footfall | Ratio | Target |\n|---|---|---|")
    for name, ratio, target in ratios:
        print(f"| {name} | {middle(ratio)} | {target} |")


def main() -> None:
    contenders = {
        "relay": (RELAY, "force"),
        "footfall": (engine(CONTENDERS / "with_footfall.yaml", "--headless"), "smooth"),
        "timeflux": ([str(install("timeflux") / "timeflux"), str(CONTENDERS / "with_timeflux.yaml")], "smooth"),
        "ezmsg": ([str(install("ezmsg") / "python"), str(CONTENDERS / "with_ezmsg.py")], "smooth"),
    }
    samples = np.random.default_rng(0).normal(size=(WARM_UP + IN_TIME + AT_ONCE, len(CHANNELS)))
    columns = {"time_s": np.arange(len(samples)) / RATE_HZ} | dict(zip(CHANNELS, samples.T, strict=True))
    messages = messages_of({"force": columns})
    for command, topic in contenders.values():  # so that each has compiled and cached what it can
        with Contender(command, topic) as contender:
            contender.send_in_time(messages[:10])
    rounds: dict[str, list[Figures]] = {name: [] for name in contenders}
    for number in range(ROUNDS):
        print(f"round {number + 1} of {ROUNDS}", file=sys.stderr)
        results = {}
        for name in np.random.default_rng(number).permutation([*contenders]):
            figures, results[name] = measure(*contenders[name], messages)
            rounds[name].append(figures)
        for peer in PEERS:
            np.testing.assert_allclose(results["footfall"], results[peer], rtol=0, atol=SAME_WITHIN, err_msg=peer)
    report(rounds)


if __name__ == "__main__":
    main()
