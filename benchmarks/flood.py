"""A trunk sensor floods the live `lab` engine with 8 MB blocks: its memory, and what becomes of the plate's results."""

from threading import Event, Thread
from time import sleep

import msgpack
import numpy as np
import zmq

from benchmarks.rig import LAB_SETTINGS, Contender, engine, messages_of
from footfall import Walker

SECONDS, FLOOD_FROM_S = 25, 5
BLOCKS, BLOCK_BYTES = 250, 8_000_000


def flood(address: str) -> None:
    trunk = Walker().on_treadmill(10).trunk_imu
    channels = [name for name in trunk if name != "time_s"]
    rows = BLOCK_BYTES // (8 * len(channels))
    data = np.resize(np.column_stack([trunk[name] for name in channels]), (rows, len(channels))).tobytes()
    sleep(FLOOD_FROM_S)
    with zmq.Context() as context, context.socket(zmq.PUSH) as push:
        push.sndhwm = 4
        push.connect(address)
        for seq in range(0, BLOCKS * rows, rows):
            block = {"v": 1, "seq": seq, "t": seq / 100, "rate": 100, "channels": channels, "data": data}
            push.send_multipart((b"trunk_imu", msgpack.packb(block)))


def main() -> None:
    messages = messages_of({"force": Walker().on_treadmill(SECONDS).force})
    command = engine("lab", "--headless", *(f"--set={name}={value}" for name, value in LAB_SETTINGS.items()))
    with Contender(command, "grf_live"):  # the compiler's memory is not the engine's
        pass
    with Contender(command, "grf_live") as lab:
        memory_mb, is_over = [], Event()

        def measure() -> None:
            while not is_over.wait(0.01):
                memory_mb.append(lab.process.memory_info().rss / 1e6)

        threads = Thread(target=measure), Thread(target=flood, args=(lab.line_of("ready").split()[3].rstrip(","),))
        for thread in threads:
            thread.start()
        lab.send_in_time(messages)
        is_over.set()
        for thread in threads:
            thread.join()
        health, latencies_s = msgpack.unpackb(lab.subscribe("health").recv_multipart()[1]), lab.latencies_s()
    print(f"Memory: {memory_mb[0]:.0f} MB before, at most {max(memory_mb):.0f}, at last {memory_mb[-1]:.0f}.")
    print(f"The flood: {health['input.trunk_imu.samples']} samples taken, {health['input.trunk_imu.overflowed']} not.")
    late_s = SECONDS * np.mean(latencies_s > 0.5)
    print(f"The plate: {health['input.force.lost']} lost, {late_s:.1f} s stale, by {latencies_s.max():.1f} s at most.")
    print("".join(lab.said[1:]), end="")


if __name__ == "__main__":
    main()
