"""Puts mishaps into recordings, and finds the unflagged results that they have made wrong."""

import numpy as np

from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.offline.playback import play
from tests.support import where

# How far a result may lie from that of the clean recording: so much, or so much of it if that is more.
TOLERANCES = {
    "step": {"step_time_s": (0.04, 0), "step_length_m": (0.05, 0.1), "speed_m_s": (0.1, 0.12)},
    "stride": {"stride_time_s": (0.04, 0), "stride_length_m": (0.05, 0.1)},
    "stance": {"contact_time_s": (0.05, 0.06), "peak_force_bw": (0, 0.09)},
    "symmetry": {"step_time_pct": (12, 0), "step_length_pct": (12, 0), "peak_force_pct": (8, 0)},
    "contact": {},
}
SAME_EVENT_S = 0.06


def during(recording, start_s, end_s):
    return (recording["time_s"] >= start_s) & (recording["time_s"] < end_s)


def changed(recording, change, start_s=-np.inf, end_s=np.inf, prefix=""):
    """`change` makes new values from the old, of each channel that begins with `prefix`."""
    span, result = during(recording, start_s, end_s), dict(recording)
    for name in recording:
        if name != "time_s" and name.startswith(prefix) and span.any():
            result[name] = recording[name].copy()
            result[name][span] = change(recording[name][span])
    return result


def frozen(recording, start_s, end_s, prefix=""):
    return changed(recording, lambda values: values[0], start_s, end_s, prefix)


def zeroed(recording, start_s, end_s, prefix=""):
    return changed(recording, lambda values: 0.0, start_s, end_s, prefix)


def shifted(recording, start_s, end_s, prefix, by):
    return changed(recording, lambda values: values + by, start_s, end_s, prefix)


def clipped(force, ceiling_n):
    return changed(force, lambda values: np.minimum(values, ceiling_n), prefix="fz_n")


def mirrored(force):
    return changed(force, np.negative, prefix="cop_y_m")


def fallen(markers, label, from_s):
    """It drops to the floor, and lies there with the cameras' noise."""
    noise = np.random.default_rng(0)
    lying = frozen(markers, from_s, np.inf, f"{label}_")
    lying = changed(
        lying, lambda m: np.maximum(0.01, m - 4.9 * (0.01 * np.arange(len(m))) ** 2), from_s, prefix=f"{label}_z"
    )
    return changed(lying, lambda m: m + noise.normal(0, 0.0002, len(m)), from_s, prefix=f"{label}_")


def swapped(markers, parts=("heel", "toe", "psis", "asis")):
    def other(name):
        return name.replace("left", "right") if "left" in name else name.replace("right", "left")

    return {name: markers[other(name) if name.startswith(parts) else name] for name in markers}


def with_a_second_foot(force, start_s, end_s, mass_kg=20, at_m=(0.3, 0.4)):
    added_n = 9.81 * mass_kg * np.clip(np.minimum(force["time_s"] - start_s, end_s - force["time_s"]) / 0.2, 0, 1)
    total_n = force["fz_n"] + added_n
    moved = {
        name: (force[name] * force["fz_n"] + place_m * added_n) / total_n
        for name, place_m in zip(("cop_x_m", "cop_y_m"), at_m, strict=True)
    }
    return force | moved | {"fz_n": total_n}


def unflagged(table):
    return where(table, np.equal(table["flag"], None)) if "flag" in table else table


def wrong_results(found, clean, topics=TOLERANCES):
    """A line for each unflagged record that the clean run, by the same sensor, lacks or has otherwise."""
    return [
        f"{topic} at {record['t']:.2f} s: {fault}"
        for topic in topics
        if topic in found
        for record in _records(unflagged(found[topic]))
        if (fault := _fault(record, clean[f"{record['source']}/{topic}" if "source" in record else topic], topic))
    ]


def _records(table):
    return [dict(zip(table, values, strict=True)) for values in zip(*table.values(), strict=True)]


def _fault(record, clean, topic):
    is_same = abs(clean["t"] - record["t"]) < SAME_EVENT_S
    is_same &= clean["kind"] == record["kind"] if "kind" in record else True
    if not is_same.any():
        return "invented"
    true = _records(where(clean, is_same))[0]
    if record.get("side") and true["side"] and record["side"] != true["side"]:
        return "the wrong side"
    for name, (amount, share) in TOLERANCES[topic].items():
        if abs(record[name] - true[name]) > max(amount, share * abs(true[name])):
            return f"{name} is {record[name]:.3f}, not {true[name]:.3f}"
    return None


def raised(found, code=None):
    """The notices as they were raised: all, or the first with this code."""
    records = [record for record in _records(found["notice"]) if record["active"]]
    return records if code is None else next(record for record in records if record["code"] == code)


def codes(found):
    return {record["code"] for record in raised(found)}


def standing(found):
    latest = dict(zip(found["notice"]["code"], found["notice"]["active"], strict=True))
    return {code for code, is_active in latest.items() if is_active}


def jumping(seconds, flight_s, contact_s, mass_kg=70, rate_hz=800):
    """On the spot, with both feet."""
    times_s, noise = np.arange(0, seconds, 1 / rate_hz), np.random.default_rng(0)
    phase = times_s % (flight_s + contact_s) / contact_s
    peak_n = np.pi / 2 * 9.81 * mass_kg * (flight_s + contact_s) / contact_s
    force_n = np.where(phase < 1, peak_n * np.sin(np.pi * phase), 0) + noise.normal(0, 2, len(times_s))
    landings_m = noise.normal(0, 0.015, (2, 1 + int(seconds / (flight_s + contact_s))))
    cop_m = landings_m[:, (times_s // (flight_s + contact_s)).astype(int)] + noise.normal(0, 0.002, (2, len(times_s)))
    cop_m[:, force_n < 20] = np.nan
    return {"time_s": times_s, "fz_n": force_n, "cop_x_m": cop_m[0], "cop_y_m": cop_m[1]}


def read_columns(path):
    table = np.genfromtxt(path, delimiter=",", names=True)
    return {name: table[name] for name in table.dtype.names}


def counted(graph, recording, name, settings=None):
    """The total of every node's count of this name, as `health` gives it."""
    topic, columns = recording
    engine = Engine(load_graph(graph, settings), lambda topic, schema, rows: None)
    play(engine, {topic: TimeSeries.from_columns(topic, columns)})
    return sum(count for field, count in engine.counts().items() if field.endswith(f".{name}"))
