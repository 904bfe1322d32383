"""Refuses a regular expression that could backtrack for ever. A timeout would make results depend on the computer."""

import math
import re
from re import _parser  # type: ignore[attr-defined]
from typing import Any

LONGEST_NAME = 128
MOST_WAYS = 4 * LONGEST_NAME**3  # three open repeats, such as .+, and a few alternatives


def check_pattern(pattern: str) -> None:
    """Raises ValueError with the end of a sentence about the pattern."""
    try:
        re.compile(pattern, re.IGNORECASE)
        ways = _ways(_parser.parse(pattern, re.IGNORECASE))
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"is not a regular expression: {error}.") from None
    if ways > MOST_WAYS:
        raise ValueError("could take too long on some names. Use at most three of * and +, and none inside another.")


def matches(pattern: str, name: str) -> bool:
    return len(name) <= LONGEST_NAME and re.fullmatch(pattern, name, re.IGNORECASE) is not None


def _ways(parts: Any) -> float:
    """At most how many ways there are to lay a sequence of parts over a name."""
    return math.prod(_ways_of_part(kind.name, details) for kind, details in parts or ())


def _ways_of_part(kind: str, details: Any) -> float:
    if kind.endswith("REPEAT"):
        return _ways_of_repeat(*details)
    if kind == "BRANCH":
        return sum(map(_ways, details[1]))
    if kind == "GROUPREF_EXISTS":
        return sum(map(_ways, details[1:]))
    if kind in ("SUBPATTERN", "ASSERT", "ASSERT_NOT"):
        return _ways(details[-1])
    return _ways(details) if kind == "ATOMIC_GROUP" else 1.0


def _ways_of_repeat(fewest: int, most: int, body: Any) -> float:
    each, (shortest, _) = _ways(body), body.getwidth()
    if each > MOST_WAYS or (most > 1 and not shortest):
        return math.inf
    ways, at_count = 0.0, 1.0
    for count in range(min(most, LONGEST_NAME) + 1):
        ways = ways + at_count if count > fewest else at_count
        at_count *= each
    return ways
