"""Batches on a Dask scheduler that needs TLS, on loopback, with certificates made here."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from importlib import import_module

import dask
import pytest

from footfall import FootfallError
from footfall.study.batch import cluster
from tests.cli.support import FOOTFALL, LIMIT_S, free_address, started
from tests.study.support import invoke
from tests.study.test_batch_workers import NO_ROUTES, ON_LOOPBACK, masses_in, study
from tests.support import example, needs_dask, page_named

pytestmark = [pytest.mark.slow, needs_dask]

SETTINGS = [f"distributed.comm.tls.{name}" for name in ("ca-file", "client.cert", "client.key")]
VARIABLES = [f"DASK_DISTRIBUTED__COMM__TLS__{name}" for name in ("CA_FILE", "CLIENT__CERT", "CLIENT__KEY")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds the certificates and keys of `lab` and `stranger`, each its own authority."""
    if not shutil.which("openssl"):
        pytest.skip("the certificates are made by openssl, which is not on the PATH")
    folder = tmp_path_factory.mktemp("certificates")
    for name in ("lab", "stranger"):
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
        command += f" -subj /CN={name} -keyout {name}.key -out {name}.pem"
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True, timeout=LIMIT_S)
    return folder


@contextmanager
def running(folder, *arguments, sign):
    env = os.environ | NO_ROUTES | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with started(sys.executable, "-m", "dask", *arguments, *ON_LOOPBACK, env=env, cwd=folder) as process:
        assert any(sign in line for line in process.stderr)
        yield


@pytest.fixture(scope="module")
def scheduler(folder):
    address = free_address().replace("tcp", "tls")
    files = ["--tls-ca-file", "lab.pem", "--tls-cert", "lab.pem", "--tls-key", "lab.key"]
    with ExitStack() as stack:
        port = ["--protocol", "tls", "--port", address.rpartition(":")[2]]
        stack.enter_context(running(folder, "scheduler", *port, *files, sign="Scheduler at"))
        stack.enter_context(running(folder, "worker", address, "--no-nanny", *files, sign="Registered to"))
        yield address


def refusal(tmp_path, folder, address, names, **more):
    import_module("distributed")  # its defaults must be in before any is replaced
    paths = [name and str(folder / name) for name in names]
    with dask.config.set(dict(zip(SETTINGS, paths, strict=True)) | more), pytest.raises(FootfallError) as refused:
        invoke(*study(tmp_path, [60]), "--scheduler", address)
    return str(refused.value)


def test_no_settings_are_one_message_that_names_those_in_the_manual(tmp_path):
    told = refusal(tmp_path, tmp_path, "tls://127.0.0.1:1", [None] * 3)
    assert all(name in told and name in page_named("studies.md").read_text("utf-8") for name in VARIABLES)
    assert not list(tmp_path.glob("out.*"))


@pytest.mark.parametrize(
    ("names", "variable", "cause"),
    [
        (["lab.pem", None, None], 1, "needs the cluster's certificates"),
        (["gone.pem", "lab.pem", "lab.key"], 0, "cannot read"),
        (["lab.pem", "lab.pem", "."], 2, "cannot read"),
        (["lab.key", "lab.pem", "lab.key"], 0, "lab.key holds no certificate"),
        (["lab.pem", "lab.key", "lab.pem"], 1, "lab.key holds no certificate"),
        (["lab.pem", "lab.pem", None], 2, "lab.pem holds no usable private key"),
        (["lab.pem", "lab.pem", "stranger.key"], 2, "stranger.key holds no usable private key"),
    ],
)
def test_a_missing_or_bad_file_is_named(tmp_path, folder, names, variable, cause):
    told = refusal(tmp_path, folder, "tls://127.0.0.1:1", names)
    assert VARIABLES[variable] in told and cause in told


@pytest.mark.parametrize(("name", "value"), [("min-version", 1.0), ("ciphers", "none-such")])
def test_another_bad_setting_is_one_message(tmp_path, folder, name, value):
    more = {f"distributed.comm.tls.{name}": value}
    told = refusal(tmp_path, folder, "tls://127.0.0.1:1", ["lab.pem", "lab.pem", "lab.key"], **more)
    assert "TLS settings cannot be used" in told and name in told


@pytest.mark.parametrize(
    ("scheme", "names", "cause"),
    [
        ("tls", ["stranger.pem", "lab.pem", "lab.key"], "its certificate is not trusted"),
        ("tls", ["lab.pem", "stranger.pem", "stranger.key"], "it refused the handshake"),
        ("tcp", [None] * 3, "write its address with tls://"),
    ],
)
def test_a_handshake_that_fails_says_what_to_mend(tmp_path, folder, scheduler, caplog, scheme, names, cause):
    assert cause in refusal(tmp_path, folder, scheduler.replace("tls", scheme), names)
    assert not caplog.text


def test_a_scheduler_that_is_not_there_is_not_blamed_on_certificates(tmp_path, folder, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    told = refusal(tmp_path, folder, free_address().replace("tcp", "tls"), ["lab.pem", "lab.pem", "lab.key"])
    assert "Timed out" in told


def test_the_manual_s_settings_run_a_batch(tmp_path, folder, scheduler):
    text = example("studies.md", "yaml", -1).replace("C:/certificates/ca", "C:/certificates/client")
    (settings := tmp_path / ".config/dask/tls.yaml").parent.mkdir(parents=True)
    settings.write_text(text.replace("C:/certificates/client", (folder / "lab").as_posix()), "utf-8")
    env = os.environ | dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path))
    with started(*FOOTFALL, *study(tmp_path, [60, 61]), "--scheduler", scheduler, env=env) as batch:
        assert "2 analysed, 0 reused, 0 failed" in batch.communicate(timeout=LIMIT_S)[0]
    assert masses_in(tmp_path) == [60, 61]
