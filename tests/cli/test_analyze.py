import csv
import json
import subprocess
import sys

import pytest

from footfall import Walker, analyze
from footfall.engine.node import registry
from tests.cli.support import FOOTFALL, footfall, started
from tests.support import example, write_csv

pytestmark = pytest.mark.slow


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "walk.csv", Walker(cadence_steps_min=120, variability_pct=0).on_treadmill(8).force)
    return tmp_path


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_analyze_prints_a_summary_and_writes_a_csv_for_each_topic(folder):
    done = footfall("analyze", "force", "force=walk.csv", "--set", "belt_speed_m_s=1.2", "--out", "results")
    assert next(line for line in done.stdout.splitlines() if "Step length, m" in line).count("0.60") == 3
    tables = analyze("force", "walk.csv", settings={"belt_speed_m_s": 1.2})
    assert {path.name for path in (folder / "results").iterdir()} == {f"{topic}.csv" for topic in (*tables, "health")}
    steps = rows_of(folder / "results/step.csv")
    assert [float(step["step_length_m"]) for step in steps] == list(tables["step"]["step_length_m"])
    assert {step["braking_bw"] for step in rows_of(folder / "results/stance.csv")} == {""}


def test_jsonl_has_only_the_topics_asked_for(folder):
    lines = footfall(
        "analyze", "force", "walk.csv", "--jsonl", "--topic", "step", "--topic", "health"
    ).stdout.splitlines()
    *steps, health = map(json.loads, lines)
    assert {(step["topic"], step["step_length_m"]) for step in steps} == {("step", None)}
    assert (health["topic"], health["input.force.samples"]) == ("health", 6400)


def test_a_reader_that_stops_early_causes_no_traceback(folder):
    with started(*FOOTFALL, "analyze", "force", "walk.csv", "--jsonl") as process:
        assert process.stdout.readline().startswith("{")
        process.stdout.close()
        assert "error" not in process.stderr.read().lower()


def test_out_never_replaces_an_input_or_spoils_an_earlier_run(folder):
    recording = (folder / "walk.csv").rename(folder / "step.csv")
    before = recording.read_bytes()
    assert "would replace the recording" in footfall("analyze", "force", "step.csv", "--out", ".").stderr
    write_csv(folder / "slow.csv", {"time_s": [0, 1], "fz_n": [1, 1], "cop_x_m": [0, 0], "cop_y_m": [0, 0]})
    assert "100 Hz or more" in footfall("analyze", "force", "slow.csv", "--out", ".").stderr
    assert recording.read_bytes() == before
    assert {path.name for path in folder.iterdir()} == {"step.csv", "slow.csv"}


def test_a_channel_name_stays_text(folder):
    name = "=1+[red]\x1b"
    graph = {"sources": {"it": {"topic": "x", "channels": [name], "irregular": True}}, "publish": {"out": "it"}}
    (folder / "graph.yaml").write_text(json.dumps(graph))
    write_csv(folder / "x.csv", {"time_s": [0, 1], name: [-1, 2]})
    assert r"=1+[red]\x1b" in footfall("analyze", "graph.yaml", "x.csv", "--out", "results").stdout
    assert rows_of(folder / "results/out.csv")[0][f"'{name}"] == "-1.0"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("analyze forse walk.csv", "Did you mean 'force'?"),
        ("analyze force absent.csv", "absent.csv: no such file"),
        ("analyze force walk.csv --topic steps", "Did you mean 'step'?"),
        ("analyze force walk.csv --set mass_kg", "KEY=VALUE"),
        ("analyze force walk.csv --set belt_speed_m_s=1,250", "from 0 to 15, or null for none. Use a decimal point"),
        ("check force --set mass_kg=!<tag:yaml.org,2002:bool>", "setting mass_kg="),
        ("analyze force plate=walk.csv", "no input 'plate'"),
        ("analyze force walk.csv walk.csv", "would both feed 'force'"),
        ("analyze force walk.csv --out walk.csv", "it is a file"),
        ("analyze force walk.csv --read up_axis", "such as up_axis=y"),
        ("analyze force walk.csv --read up_axis=y", "carry their load along z"),
        ("analyze split-belt walk.csv", "no channel 'left_fz_n'"),
        ("check force --nodes absent.py", "no such Python file"),
        ("nodes lowpas", "Did you mean 'lowpass'?"),
        ("replay walk.csv --speed 0", "above 0"),
        ("replay walk.csv --to 5555", "not an address"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(folder, arguments, cause):
    done = footfall(*arguments.split())
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert cause in done.stderr


def test_check_and_nodes_describe_what_there_is():
    assert all(word in footfall("check", "split-belt").stdout for word in ("left_belt_speed_m_s", "braking_bw"))
    assert set(registry.bundled_names()) <= set(footfall("nodes").stdout.split())
    assert "cutoff_hz" in footfall("nodes", "lowpass").stdout
    assert "sources" in json.loads(footfall("check", "--schema").stdout)["properties"]


def test_the_documented_node_runs(folder):
    (folder / "overload.py").write_text(example("nodes.md", "python"))
    (folder / "alarm.yaml").write_text(example("nodes.md", "yaml"))
    write_csv(folder / "x.csv", {"time_s": range(6), "fz_n": [800, 700, 760, 770, 100, 900]})
    done = footfall("analyze", "alarm.yaml", "x.csv", "--nodes", "overload.py", "--jsonl", "--topic", "overload")
    assert [(record["t"], record["force_n"]) for record in map(json.loads, done.stdout.splitlines())] == [
        (2, 760),
        (5, 900),
    ]

    (folder / "overload.py").write_text(example("nodes.md", "python").replace("memory.was_below and", "memory.was and"))
    done = footfall("analyze", "alarm.yaml", "x.csv", "--nodes", "overload.py")
    assert done.returncode == 2
    assert "alarm.yaml:4: node 'alarm' does not compile" in done.stderr


def test_the_documented_graph_runs(folder):
    (folder / "lab.yaml").write_text(example("graphs.md", "yaml"))
    force = Walker(cadence_steps_min=100, step_length_asymmetry_pct=20, variability_pct=0).on_treadmill(15).force
    force |= {"cop_y_mm": 1000 * force["cop_x_m"], "cop_x_mm": -1000 * force["cop_y_m"]}
    typical = analyze("lab.yaml", force)["typical_step"]
    lengths_m = dict(zip(typical["side"], typical["step_length_m"], strict=True))
    assert lengths_m == pytest.approx({"left": 0.792, "right": 0.648}, abs=0.02)

    (folder / "lab.yaml").write_text(example("graphs.md", "yaml").replace("count", "cuont"))
    assert footfall("check", "lab.yaml").stderr.strip() in example("graphs.md", "text")


def test_the_documented_notebook_runs():
    words = subprocess.check_output(
        [sys.executable, "-c", example("python.md", "python")], text=True, timeout=300
    ).split()
    assert dict(zip(words[::2], map(float, words[1::2]), strict=True)) == pytest.approx(
        {"left": 0.63, "right": 0.57}, abs=0.01
    )
