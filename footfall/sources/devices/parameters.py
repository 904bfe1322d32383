"""The XML in which a camera system describes its stream."""

import math
from xml.etree.ElementTree import Element, ParseError, fromstring

from footfall.engine.transport.wire import MAX_RATE_HZ, MIN_RATE_HZ
from footfall.sources.devices.device import CorruptPacketError


def parse(body: bytes) -> Element:
    try:
        return fromstring(body.rstrip(b"\0"))
    except (ParseError, LookupError, ValueError):  # the last two are for an encoding that it does not know
        pass
    try:  # a Windows program may write a label in its code page, and not say so
        return fromstring(body.rstrip(b"\0").decode("cp1252", errors="replace"))
    except ParseError as error:
        raise CorruptPacketError(f"its parameters are not XML ({error})") from None


def number_at(element: Element, path: str) -> float:
    try:
        number = float(element.findtext(path, "").replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise CorruptPacketError(f"its parameters give no number for {path}")
    return number


def rate_at(element: Element, path: str) -> float:
    rate_hz = number_at(element, path)
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise CorruptPacketError(f"its parameters give {rate_hz:g} Hz for {path}")
    return rate_hz
