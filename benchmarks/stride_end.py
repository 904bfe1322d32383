"""How long the `markers` graph takes over one sample, at most, beside the time between two force samples.

The slowest samples are those that end a stride. The walk is run several times and each sample's least time is kept,
since the work repeats and the operating system's interruptions do not.
"""

from time import perf_counter

import numpy as np

from footfall import Walker
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.streams import Rows, Schema, Table
from footfall.engine.transport.wire import Block, to_records

FORCE_PERIOD_S = 1 / 800
RATE_HZ, SECONDS, RUNS = 100.0, 40, 7
# Where the left joints are from the sacrum: forward, left and up. The knee and ankle follow the heel.
JOINTS_M = {
    "hip": (0.1, 0.09, -0.08),
    "shoulder": (0.1, 0.2, 0.45),
    "elbow": (0.1, 0.2, 0.15),
    "wrist": (0.1, 0.2, -0.1),
}
HEAD_M, ANKLE_FROM_HEEL_M = (0.1, 0, 0.65), (0.05, 0, 0.04)


def with_body(markers: Table) -> Table:
    body = dict(markers)
    for index, axis in enumerate("xyz"):
        sacrum_m = markers[f"sacrum_{axis}_m"]
        body[f"head_{axis}_m"] = sacrum_m + HEAD_M[index]
        for side, sign in (("left", 1), ("right", -1 if axis == "y" else 1)):
            joints_m = {joint: sacrum_m + sign * offset_m[index] for joint, offset_m in JOINTS_M.items()}
            joints_m["ankle"] = markers[f"heel_{side}_{axis}_m"] + ANKLE_FROM_HEEL_M[index]
            joints_m["knee"] = (joints_m["hip"] + joints_m["ankle"]) / 2
            body |= {f"{joint}_{side}_{axis}_m": values for joint, values in joints_m.items()}
    return body


def time_each_sample(channels: list[str], data: Rows) -> list[float]:
    def publish(topic: str, schema: Schema, rows: Rows) -> None:
        list(to_records(schema, rows))

    engine = Engine(load_graph("markers", {"sacrum_height_m": 1.0}), publish)
    engine.compile()
    times_s = []
    for seq in range(len(data)):
        began_s = perf_counter()
        engine.push("markers", Block(seq, seq / RATE_HZ, RATE_HZ, channels, data[seq : seq + 1]))
        engine.run()
        times_s.append(perf_counter() - began_s)
    return times_s[1:]  # the first plans the nodes for the sender's labels


def main() -> None:
    markers = Walker(marker_rate_hz=RATE_HZ).on_treadmill(SECONDS).markers
    print("markers          median   slowest   (over the 1.25 ms between force samples)")
    for name, recording in (("pelvis and feet", markers), ("whole body", with_body(markers))):
        channels = [channel for channel in recording if channel != "time_s"]
        data = np.column_stack([recording[channel] for channel in channels])
        shares = np.min([time_each_sample(channels, data) for _ in range(RUNS)], axis=0) / FORCE_PERIOD_S
        print(f"{name:15} {np.median(shares):7.2f} {shares.max():9.2f}")


if __name__ == "__main__":
    main()
