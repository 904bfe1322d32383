import pytest

from footfall.engine.notices import is_notice
from footfall.recording.reader import RecordingReader
from tests.live.support import operating
from tests.offline import own_notice

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("topic", "expected"), [("grip", [True, False]), ("notice", [])])
def test_a_recording_begun_in_mid_run_holds_the_notices_that_stand(tmp_path, topic, expected):
    graph, rail = own_notice.write_graph(tmp_path, topic), own_notice.rail((101, 102, -80), (103, 107, 80))
    with operating(graph, "--nodes", own_notice.__file__, inputs={"rail": rail}, cwd=tmp_path) as operator:
        operator.send_to(105.0)
        assert operator.ask(record=True)["ok"]
        operator.send_to(109.0)
        assert operator.ask(record=False)["ok"]
    (path,) = tmp_path.glob("*.mcap")
    events = RecordingReader(path).events()
    recorded = [event.record for event in events if not isinstance(event, list) and is_notice(*event)]
    assert [(notice["code"], notice["active"]) for notice in recorded] == [("leaning", each) for each in expected]
    published = [notice for notice in operator.received.get("notice", ()) if notice.get("code") == "leaning"]
    assert [notice | {"age_s": None} for notice in published] == [notice | {"age_s": None} for notice in recorded]
