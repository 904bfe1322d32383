"""Where an engine is found unless it is told otherwise."""

from ipaddress import ip_address

DEFAULT_LISTEN = "tcp://127.0.0.1:5555"
DEFAULT_PUBLISH = "tcp://127.0.0.1:5556"
ANY_FREE_PORT = "tcp://127.0.0.1:*"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
