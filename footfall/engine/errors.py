"""The one error a user's mistake raises, and help in wording it."""

import re
import shlex
import sys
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


def as_argument(text: str) -> str:
    """One word of a command that a message advises. Only double quotes suit sh, PowerShell and cmd alike."""
    is_windows = sys.platform == "win32"
    inert = text.replace("\\", "/") if is_windows else text
    if re.fullmatch(r"[\w+=:./-]+", inert):
        return text
    if not re.search(r'["$`!%\\“”„]', inert) and not text.endswith("\\"):
        return f'"{text}"'
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", text) + "'" if is_windows else shlex.quote(text)


def printable(text: str) -> str:
    """Text from a file or a message, with no character that a terminal would take as a command."""
    return "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)
