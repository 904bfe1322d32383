from contextlib import closing
from time import perf_counter

import pytest
import zmq

from footfall import FootfallError
from footfall.engine.transport import sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.engine.transport.encryption import create_keys
from footfall.engine.transport.sender import Sender


@pytest.mark.slow
@pytest.mark.parametrize(("engines", "senders"), [("ours", None), ("ours", "theirs"), (None, "ours")])
def test_a_sender_with_the_wrong_keys_is_told_so(tmp_path, engines, senders):
    for name in ("ours", "theirs"):
        create_keys(tmp_path / name)
    engine = sockets.bind(zmq.PULL, ANY_FREE_PORT, keys=engines and tmp_path / engines)
    give_up_at_s = perf_counter() + 20
    with closing(Sender(sockets.address_of(engine), senders and tmp_path / senders)) as sender:
        with pytest.raises(FootfallError, match="same --keys"):
            while perf_counter() < give_up_at_s and not engine.poll(20):
                sender.offer("force", b"")
        assert not engine.poll(0)
    sockets.close(engine)
