"""Batches in real processes and on a real Dask cluster, all on loopback, with workers that die."""

import os
import sys
from contextlib import ExitStack
from time import perf_counter, sleep

import psutil
import pytest
from pytest import approx

from footfall import FootfallError
from footfall.study.batch import cluster
from tests.cli.support import FOOTFALL, LIMIT_S, free_address, started
from tests.study.support import invoke, rows_of
from tests.support import needs_dask

pytestmark = pytest.mark.slow

# Its kernel is plain Python, so that it can misbehave.
NODE = '''
import os
from pathlib import Path
from time import sleep

from footfall.node import Node, Plan, emit_copy


class Fragile(Node, type="batch_fragile"):
    """Passes readings on. It crashes at a negative one, and hangs from the reading that HANG_FROM names."""

    def plan(self, inputs):
        return Plan(step, [inputs["input"]], ())


def step(rows, output):
    for row in rows:
        if row[3] < 0:
            os._exit(9)
        if row[3] >= float(os.environ.get("HANG_FROM", "inf")):
            Path(__file__).with_name("hanging").touch()
            sleep(300)
        emit_copy(output, row)
'''
GRAPH = """
sources: {scale: {topic: scale, channels: [mass_kg], irregular: true}}
nodes: {it: {type: batch_fragile, input: scale}}
publish: {mass: it}
"""
# Dask would listen on every interface. It always serves HTTP, which is left with no dashboard and no routes.
ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
NO_ROUTES = {f"DASK_DISTRIBUTED__{part}__HTTP__ROUTES": "[]" for part in ("SCHEDULER", "WORKER")}


def study(folder, masses_kg):
    """The arguments of a batch in which each trial's outcome is one of these."""
    (folder / "trials").mkdir()
    for number, mass_kg in enumerate(masses_kg):
        (folder / "trials" / f"{number}.csv").write_text(f"time_s,mass_kg\n0,{mass_kg}\n1,{mass_kg}\n")
    (folder / "fragile.py").write_text(NODE)
    (folder / "graph.yaml").write_text(GRAPH)
    return [
        "batch",
        folder / "graph.yaml",
        folder / "trials",
        "--nodes",
        folder / "fragile.py",
        "--out",
        folder / "out.csv",
    ]


def masses_in(folder):
    return [float(row["mass.mass_kg.mean"] or "nan") for row in rows_of(folder / "out.csv")]


def wait_until_midway(folder):
    """One trial is stored, and a worker is in the middle of another."""
    checkpoint, give_up_at_s = folder / "out.csv.resume", perf_counter() + LIMIT_S
    while not ((folder / "hanging").exists() and checkpoint.read_text().count("\n")):
        assert perf_counter() < give_up_at_s
        sleep(0.05)


def test_a_crash_costs_only_its_own_trial(tmp_path):
    invoke(*study(tmp_path, [60, -1, 62, 63]), "--jobs", 2, status=1)
    assert masses_in(tmp_path) == approx([60, float("nan"), 62, 63], nan_ok=True)
    assert "crashed" in rows_of(tmp_path / "out.csv")[1]["problem"]


def test_a_killed_batch_leaves_no_worker_and_resumes(tmp_path):
    arguments = [*study(tmp_path, [60, 61, 62, 63]), "--jobs", 1]
    with started(*FOOTFALL, *arguments, env=os.environ | {"HANG_FROM": "61"}) as process:
        wait_until_midway(tmp_path)
        workers = psutil.Process(process.pid).children()
        process.kill()
        process.communicate(timeout=60)  # the workers share its pipes, which close once they have all gone
    assert workers
    assert "3 analysed, 1 reused" in invoke(*arguments).stdout
    assert masses_in(tmp_path) == [60, 61, 62, 63]


@needs_dask
def test_a_cluster_finishes_though_one_of_its_two_workers_is_killed(tmp_path):
    address, masses_kg = free_address(), list(range(60, 68))
    with ExitStack() as stack:

        def dask(*arguments, **variables):
            command = [sys.executable, "-m", "dask", *arguments, *ON_LOOPBACK]
            env = os.environ | NO_ROUTES | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)} | variables
            process = stack.enter_context(started(*command, env=env))
            sign = "Scheduler at" if arguments[0] == "scheduler" else "Registered to"
            assert any(sign in line for line in process.stderr)
            return process

        scheduler = dask("scheduler", "--port", address.rpartition(":")[2])
        worker = ["worker", address, "--no-nanny", "--nthreads", 1]
        survivor, victim = dask(*worker), dask(*worker, HANG_FROM="0")
        batch = stack.enter_context(started(*FOOTFALL, *study(tmp_path, masses_kg), "--scheduler", address))
        wait_until_midway(tmp_path)
        sockets = [
            each for one in (scheduler, survivor, victim, batch) for each in psutil.Process(one.pid).net_connections()
        ]
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
        assert batch.poll() is None
        victim.kill()
        assert "8 analysed, 0 reused, 0 failed" in batch.communicate(timeout=LIMIT_S)[0]
    assert masses_in(tmp_path) == masses_kg


@needs_dask
def test_a_scheduler_that_is_not_there(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    with pytest.raises(FootfallError, match="cannot reach a Dask scheduler"):
        invoke(*study(tmp_path, [60]), "--scheduler", free_address())


def test_another_computer_needs_tls_or_consent(monkeypatch):
    """The check only reads the address."""
    with pytest.raises(FootfallError, match="--insecure"):
        cluster.check_scheduler("tcp://cluster.invalid:8786", allow_network=False)
    monkeypatch.setattr(cluster, "check_tls_settings", lambda config: None)
    cluster.check_scheduler("tls://cluster.invalid:8786", allow_network=False)
