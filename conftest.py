"""The real recordings, which are not part of the project, and the rule for skipping."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).parent.parent / "shared"
NO_RECORDINGS = "the real recordings are not part of the project, and ../shared/data is absent"


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip(NO_RECORDINGS)
    return SHARED


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Under CI, the only skip is for want of the recordings, and only where their folder is wholly absent."""
    report = yield
    if report.skipped and os.environ.get("CI") and (SHARED.exists() or NO_RECORDINGS not in str(report.longrepr)):
        report.outcome, report.longrepr = "failed", f"a skip fails under CI: {report.longrepr}"
    return report
