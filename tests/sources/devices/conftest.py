import os
import sys
import uuid

import pytest

from footfall.sources.devices import adapter

LOOPBACK_ONLY = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
MachineAddresses = {{127.0.0.1}}
Interfaces = {{127.0.0.1}}
[lab]
KnownPeers = {{127.0.0.1}}
SessionID = {session}
[log]
level = -2
"""


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(adapter, "RETRY_S", adapter.WAIT_S)


@pytest.fixture(scope="session")
def pylsl(tmp_path_factory):
    """The only way in which tests may get it: by default it multicasts, and it reads its settings only once."""
    assert "pylsl" not in sys.modules
    session, settings = uuid.uuid4().hex, tmp_path_factory.mktemp("lsl") / "lsl_api.cfg"
    settings.write_text(LOOPBACK_ONLY.format(session=session))
    os.environ["LSLAPICFG"] = str(settings)  # child processes inherit it
    import pylsl

    # It falls back silently on a file that it cannot use. An outlet sends nothing until it is asked.
    assert pylsl.StreamOutlet(pylsl.StreamInfo("probe", source_id="probe")).get_info().session_id() == session
    return pylsl
