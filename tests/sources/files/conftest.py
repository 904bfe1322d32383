import pytest

from tests.sources.files.support import treat_as_long


@pytest.fixture(params=["short", "long"])
def short_or_long(request, monkeypatch):
    if request.param == "long":
        treat_as_long(monkeypatch)
