"""Checks the TLS settings in Dask's own configuration, whose mistakes Dask reports without naming them."""

import ssl
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from footfall.engine.errors import FootfallError

CA_FILE, CERT, KEY = (f"distributed.comm.tls.{name}" for name in ("ca-file", "client.cert", "client.key"))


class _PassphraseNeededError(Exception):
    pass


def variable_for(setting: str) -> str:
    return "DASK_" + setting.upper().replace(".", "__").replace("-", "_")


def check_tls_settings(config: Any) -> None:
    """Takes `dask.config`."""
    if config.get("distributed.client.security-loader", None):  # the site's own code gives the certificates
        return
    if lacking := [setting for setting in (CA_FILE, CERT) if not config.get(setting, None)]:
        raise FootfallError(
            f"tls:// needs the cluster's certificates. Set {' and '.join(map(variable_for, lacking))} to the PEM "
            f"{'files' if lacking[1:] else 'file'}, and {variable_for(KEY)} if the key has its own. "
            "Dask's YAML configuration can name them too."
        )
    ca_file, cert, key = (_file_at(config, setting) for setting in (CA_FILE, CERT, KEY))
    for setting, path in ((CA_FILE, ca_file), (CERT, cert)):
        if path:
            _check_certificate(setting, path)
    if cert and (key or not config.get(KEY, None)):
        _check_key(cert, key)
    try:
        import_module("distributed").Security()
    except ValueError as error:
        raise FootfallError(f"Dask's TLS settings cannot be used: {error}") from None


def why_refused(error: BaseException, is_tls: bool) -> str | None:
    """What to mend, if it was the handshake that failed."""
    closed_error = import_module("distributed.comm").CommClosedError
    causes: list[BaseException] = []
    cause: BaseException | None = error
    while cause and cause not in causes:
        causes.append(cause)
        cause = cause.__cause__ or cause.__context__
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return f"its certificate is not trusted ({cause.verify_message}). Check {_named(CA_FILE)}."
    was_cut_off = any(isinstance(cause, ssl.SSLError | ConnectionResetError) for cause in causes[1:])
    if not was_cut_off and not isinstance(error, closed_error):
        if isinstance(error, ssl.SSLError):  # from before it connected
            return f"Dask's TLS settings cannot be used; check the ciphers and the key's passphrase: {error}"
        return None
    if not is_tls:
        return "it hung up at once. If it uses TLS, write its address with tls://."
    return (
        f"it refused the handshake. Check that it uses TLS, and that {_named(CERT)} "
        "is signed by the cluster's authority and has not expired."
    )


def _named(setting: str) -> str:
    return f"Dask's {setting} ({variable_for(setting)})"


def _file_at(config: Any, setting: str) -> str | None:
    """None if the setting is empty, or holds the PEM text itself, which must not be shown."""
    if not (value := config.get(setting, None)) or "\n" in str(value):
        return None
    if not isinstance(value, str) or "-----BEGIN" in value:
        raise FootfallError(f"{_named(setting)} must be the name of a file.")
    try:
        Path(value).open("rb").close()
    except OSError as error:
        raise FootfallError(f"{_named(setting)}: cannot read {value}: {error.strerror}.") from None
    return value


def _check_certificate(setting: str, path: str) -> None:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except ssl.SSLError:
        raise FootfallError(f"{_named(setting)}: {path} holds no certificate in PEM form.") from None


def _check_key(cert: str, key: str | None) -> None:
    def leave_it_to_dask() -> str:
        raise _PassphraseNeededError  # so that it is asked for only once

    try:
        with suppress(_PassphraseNeededError):
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_cert_chain(cert, key, leave_it_to_dask)
    except ssl.SSLError as error:
        detail = f" ({error.reason})" if error.reason else ""
        raise FootfallError(f"{_named(KEY)}: {key or cert} holds no usable private key for {cert}{detail}.") from None
