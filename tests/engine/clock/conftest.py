import pytest

from tests.engine.clock.support import GRAPH


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "clocks.yaml").write_text(GRAPH)
    return tmp_path / "clocks.yaml"
