import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["NUMBA_NRT_STATS"] = "1"  # lets the contract test count allocations; read when Numba is imported
if os.environ.get("PYTEST_XDIST_WORKER", "gw0") != "gw0":  # two that compile at once must not share a cache
    os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parents[1] / ".pytest_cache" / os.environ["PYTEST_XDIST_WORKER"])

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# These only compute: they open no socket and wait for nothing. So they can take whatever time the others leave.
PATIENT = (
    *("nodes/", "mishaps/", "configs/", "offline/", "clinic/", "sources/files/", "sources/test_", "study/", "advice/"),
    *("engine/clock/", "cli/test_calibrate", "cli/test_check", "cli/test_inspect", "api/test_cycles", "api/test_read"),
)
BUT_NOT = (
    *("configs/test_score.py", "clinic/test_live.py"),
    *(f"advice/test_{name}.py" for name in ("bluetooth", "natnet", "vicon", "wiring")),
    *(
        f"study/test_{name}.py"
        for name in ("batch_tls", "batch_workers", "bench_live", "progress_live", "visit_report")
    ),
)


def _is_patient(item):
    name = item.path.relative_to(Path(__file__).parent).as_posix()
    return name.startswith(PATIENT) and name not in BUT_NOT


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """With `-n 2 --dist loadgroup`, one worker takes the patient tests, and the other the rest, one at a time."""
    for item in items if hasattr(config, "workerinput") else ():
        item.add_marker(pytest.mark.xdist_group("patient" if _is_patient(item) else "others"))


def pytest_runtest_setup(item):
    if getattr(item.config.option, "loadgroup", False) and _is_patient(item) and hasattr(os, "nice"):
        os.nice(19)
