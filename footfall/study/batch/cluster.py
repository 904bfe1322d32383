"""Does jobs on a Dask cluster, whose workers must see the files under the same paths."""

import logging
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from importlib import import_module
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

from footfall.engine.errors import FootfallError
from footfall.engine.transport.addresses import is_loopback
from footfall.study.batch.tls import check_tls_settings, why_refused
from footfall.study.batch.work import Done, Job, work

log = logging.getLogger("footfall")

CONNECT_S = 10


def check_scheduler(address: str, allow_network: bool) -> None:
    if find_spec("distributed") is None:
        raise FootfallError('--scheduler needs Dask. Run: pip install "dask[distributed]"')
    try:
        parts = urlsplit(address)
        is_address = parts.scheme in ("tcp", "tls") and parts.hostname and parts.port
    except ValueError:
        is_address = False
    if not is_address:
        raise FootfallError(f"--scheduler {address}: write it as tcp://127.0.0.1:8786, or with tls://.")
    if parts.scheme == "tcp" and not allow_network and not is_loopback(parts.hostname or ""):
        raise FootfallError(
            f"{address} is another computer, and Dask's tcp:// is not encrypted and runs whatever it is sent. "
            "Use tls:// or, on a network you trust, add --insecure."
        )
    try:
        config = import_module("dask").config
        import_module("distributed")  # it adds its defaults to those
    except ValueError as error:
        raise FootfallError(f"Dask cannot read its configuration: {' '.join(str(error).split())}") from None
    if parts.scheme == "tls":
        check_tls_settings(config)


def on_cluster(jobs: Sequence[Job], address: str) -> Generator[tuple[Job, Done], None, None]:
    """The scheduler gives the trials of a worker that dies to the others."""
    dask = import_module("distributed")  # an extra, and one with few types
    with _connect(dask, address) as client:
        if not client.nthreads():
            log.warning("the cluster has no workers yet; the trials wait for one.")
        futures = dict(zip(client.map(work, jobs, pure=False), jobs, strict=True))
        for future in dask.as_completed(list(futures), loop=client.loop):
            try:
                done = future.result()
            except dask.KilledWorker:
                done = Done(error="every worker that took it crashed, or ran out of memory.")
            except (CancelledError, OSError):
                raise FootfallError(f"the scheduler at {address} is gone. Run the batch again to resume.") from None
            except Exception as error:  # `work` raises nothing, so the worker could not even start it
                raise FootfallError(f"a worker cannot run footfall: {type(error).__name__}: {error}") from None
            yield futures.pop(future), done


def _connect(dask: Any, address: str) -> Any:
    try:
        return dask.Client(address, timeout=CONNECT_S, set_as_default=False, direct_to_workers=False)
    except (OSError, RuntimeError, ImportError) as error:
        cause = why_refused(error, urlsplit(address).scheme == "tls") or error
        raise FootfallError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
