"""The time that a batch takes for 10 trials and for 100, each a minute of the simulated walker at 800 Hz.

The command also spends some seconds on starting, whatever the size. So the same work is timed again in this process,
where the kernels are already loaded. The sizes take turns, to meet the same load.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

from footfall import Walker
from footfall.engine.graph.loader import load_graph
from footfall.offline.analysis import AnalysisSpec
from footfall.study.batch.checkpoint import Checkpoint
from footfall.study.batch.study import Batch
from footfall.study.batch.trials import trials_in_table
from footfall.study.batch.work import work
from footfall.study.measures import gait_topics

SIZES, TURNS = (10, 100), 3


def write_study(folder):
    force = Walker().on_treadmill(60).force
    samples = np.column_stack(list(force.values()))
    np.savetxt(folder / "walk.csv", samples, "%.7g", ",", header=",".join(force), comments="")
    rows = []
    for number in range(max(SIZES)):
        shutil.copy(folder / "walk.csv", folder / f"{number}.csv")
        rows.append(f"{number}.csv,{number},1,1.2\n")
    for size in SIZES:
        (folder / f"trials-{size}.csv").write_text("file,subject,trial,belt_speed_m_s\n" + "".join(rows[:size]))


def whole_command(trials, out):
    command = [sys.executable, "-m", "footfall", "batch", "force", trials, "--out", out]
    subprocess.run(command, check=True, capture_output=True)


def work_alone(trials, out):
    graph, checkpoint = load_graph("force"), Checkpoint(out)
    batch = Batch(
        trials_in_table(trials, graph.settings), AnalysisSpec("force", []), gait_topics(graph), [], checkpoint
    )
    checkpoint.begin()
    for job in batch.jobs:
        batch.finish(job, work(job))
    out.write_text(batch.as_csv())
    assert batch.jobs and not any(done.error for _, done in batch.results())


def seconds(way, folder, size, turn):
    began_s = perf_counter()
    way(folder / f"trials-{size}.csv", folder / f"{way.__name__}-{size}-{turn}.csv")
    return perf_counter() - began_s


def main():
    with TemporaryDirectory() as scratch:
        write_study(folder := Path(scratch))
        seconds(work_alone, folder, SIZES[0], "compiling")
        print(f"{'':15}" + "".join(f"{size:5} trials" for size in SIZES) + "   ratio (range)")
        for way in (work_alone, whole_command):
            times_s = np.array([[seconds(way, folder, size, turn) for size in SIZES] for turn in range(TURNS)])
            least, middle, most = np.percentile(times_s[:, 1] / times_s[:, 0], [0, 50, 100])
            medians = "".join(f"{each:10.2f} s" for each in np.median(times_s, 0))
            print(f"{way.__name__:15}{medians}   {middle:.1f} ({least:.1f} to {most:.1f})")


if __name__ == "__main__":
    main()
