"""The one error a user's mistake raises, and help in wording it."""

from collections.abc import Iterable
from difflib import get_close_matches

USER_MISTAKE = 2  # the exit status


class FootfallError(Exception):
    """A mistake in a graph, file, setting or message. Its text names the cause."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or all of them."""
    options = sorted(choices)
    text = str(word).lower()
    near = get_close_matches(text, options, n=1) or [option for option in options if option.startswith(f"{text}_")]
    if near:
        return f"Did you mean '{near[0]}'?"
    return f"Choose from: {', '.join(options)}." if options else "There are none."


def printable(text: str) -> str:
    """Text from a file or a message, with no character that a terminal would take as a command."""
    return "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)
