"""The peak memory of `inspect`, `analyze` and `replay` on a walk, and on one ten times as long."""

import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import sleep

import numpy as np
import psutil
import zmq

from benchmarks.rig import Contender, engine
from footfall import Walker
from footfall.engine.timeseries.time_series import Playhead, TimeSeries
from footfall.engine.transport import sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.engine.transport.wire import encode_block

MINUTES = (4, 40)
WALK = Walker(cadence_steps_min=108).on_treadmill(60)  # whole strides, so that it can be repeated


def repeated(table, minutes):
    longer = {name: np.tile(values, minutes) for name, values in table.items()}
    return longer | {"time_s": np.add.outer(60 * np.arange(minutes), table["time_s"]).ravel()}


def save(path, table, minutes, names=str):
    """With names that are not the engine's, units and axes must be found, and plates zeroed."""
    samples = np.column_stack(list(repeated(table, minutes).values()))
    np.savetxt(path, samples, "%.9g", ",", header=",".join(map(names, table)), comments="")


def plain_force(path, minutes):
    save(path, WALK.force, minutes)


def two_plates(path, minutes):
    save(path, WALK.split_belt, minutes, names=lambda name: name.rpartition("_")[0].replace("_", " "))


def markers(path, minutes):
    save(path, WALK.markers, minutes, names=lambda name: name.rpartition("_")[0])


def recording(path, minutes):
    playhead = Playhead({"force": TimeSeries.from_columns("force", repeated(WALK.force, minutes))})
    with Contender(engine("force", "--headless", "--record", str(path)), "grf_live") as recorder:
        while playhead.next_t is not None:
            for _ in range(100):
                for topic, block in playhead.advance_to((playhead.next_t or 0) + 0.1):
                    recorder.send(topic.encode(), encode_block(block))
            recorder.wait_for(block.seq + len(block.data))
            recorder.forget_replies()


def peak_mb(arguments, meanwhile):
    process = psutil.Popen(
        [sys.executable, "-m", "footfall", *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    peak_bytes = 0
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak_bytes = max(peak_bytes, process.memory_info().rss)
        meanwhile()
        sleep(0.002)
    assert process.returncode == 0, arguments
    return peak_bytes / 1e6


def main():
    inlet = sockets.bind(zmq.PULL, ANY_FREE_PORT)

    def discard_samples():
        while inlet.poll(0):
            inlet.recv_multipart()

    print(f"{'':34}" + "".join(f"{minutes:6} min" for minutes in MINUTES) + "   ratio")
    with TemporaryDirectory() as folder, closing(inlet):
        for write, graph in ((plain_force, "force"), (two_plates, "force"), (markers, "markers"), (recording, "force")):
            paths = [Path(folder, f"{write.__name__}-{minutes}") for minutes in MINUTES]
            for path, minutes in zip(paths, MINUTES, strict=True):
                write(path, minutes)
            commands = {
                "inspect": ["inspect"],
                "analyze": ["analyze", graph],
                "analyze --out --jsonl": ["analyze", "--out", Path(folder, "out"), "--jsonl", graph],
                "replay": ["replay", "--to", sockets.address_of(inlet), "--speed", 500],
            }
            peak_mb(["analyze", graph, paths[0]], discard_samples)  # compiles, which takes memory of its own
            for title, command in commands.items():
                short, long = (peak_mb([*command, path], discard_samples) for path in paths)
                print(f"{write.__name__:12}{title:22}{short:7.0f} MB{long:7.0f} MB{long / short:8.2f}", flush=True)


if __name__ == "__main__":
    main()
