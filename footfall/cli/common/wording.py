"""An operator's requests, in words."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from footfall.engine.transport.requests import Request


def as_settings(values: Mapping[str, Any]) -> str:
    return " ".join(f"{key}={value if isinstance(value, str) else json.dumps(value)}" for key, value in values.items())


def as_text(request: "Request") -> str:
    return f"set {as_settings(request.value)}" if request.key == "set" else f"{request.key} '{request.value}'"


def at_time(t: float | None) -> str:
    return "before the first sample" if t is None else f"at t = {t:.3f} s"
