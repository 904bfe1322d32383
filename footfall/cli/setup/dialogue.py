"""Questions and answers, typed at a terminal or piped in."""

import io
import shutil
import sys
import textwrap
from collections.abc import Callable, Collection, Mapping
from typing import Self, TextIO, TypeVar

from footfall.engine.errors import FootfallError, printable, suggest
from footfall.engine.typed_values import boolean_in, trimmed

WIDEST = 110
LONGEST_ANSWER = 1000

Answer = TypeVar("Answer")


class Dialogue:
    """Its own words are ASCII, as a Windows console may have any code page."""

    def __init__(self, answers: TextIO, screen: TextIO) -> None:
        self._answers, self._screen = answers, screen
        self._width = min(WIDEST, shutil.get_terminal_size((WIDEST, 0)).columns - 1) if screen.isatty() else WIDEST

    @classmethod
    def on_standard_streams(cls) -> Self:
        if isinstance(sys.stdin, io.TextIOWrapper):
            sys.stdin.reconfigure(errors="surrogateescape")  # one answer is then refused, and not all that follow
        return cls(sys.stdin or io.StringIO(), sys.stdout)

    def say(self, text: str = "", indent: int = 0) -> None:
        margin = " " * indent
        lines = textwrap.wrap(
            one_line(text), max(self._width, 40), break_long_words=False, break_on_hyphens=False,
            initial_indent=margin, subsequent_indent=margin + "  " * bool(indent),
        )  # fmt: skip
        self.show("\n".join(lines))

    def show(self, text: str) -> None:
        """Unwrapped, so that it can be copied."""
        print(printable(text), file=self._screen, flush=True)

    def ask(self, question: str, read: Callable[[str], Answer], default: str = "") -> Answer:
        """Until `read` takes the answer. The text of a FootfallError from it says why it did not."""
        while True:
            text = self._line(f"{question} [{default}]: " if default else f"{question}: ")
            try:
                if not text.isprintable():
                    raise FootfallError("it has characters that are not text. Type it again.")
                if len(text) > LONGEST_ANSWER:
                    raise FootfallError(f"an answer may have {LONGEST_ANSWER} characters at most.")
                return read(text or default)
            except FootfallError as error:
                self.say(f"That will not do: {error}", 2)

    def choose(self, choices: Mapping[str, str], default: str) -> str:
        """Each choice is a word, and what it does."""
        for word, meaning in choices.items():
            self.say(f"{word:{max(map(len, choices))}}  {meaning}", 2)
        return self.ask("Which", lambda text: word_among(text, choices), default)

    def confirm(self, question: str, default: bool) -> bool:
        return self.ask(question, yes_or_no, "yes" if default else "no")

    def pause(self, request: str) -> None:
        self.say(request)
        self._line("Press Enter when ready: ")

    def _line(self, prompt: str) -> str:
        print(one_line(prompt), end="", file=self._screen, flush=True)
        if not (line := self._answers.readline()):
            raise EOFError
        if not self._answers.isatty():  # a terminal has shown it already
            self.show(trimmed(line))
        return trimmed(line)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def word_among(text: str, words: Collection[str]) -> str:
    """A word, or a start that only one has."""
    matches = [word for word in words if word.lower() == text.lower()]
    matches = matches or [word for word in words if text and word.lower().startswith(text.lower())]
    if len(matches) > 1:
        raise FootfallError(f"'{text}' could be {' or '.join(matches)}.")
    if not matches:
        problem = f"'{text}' is not a choice." if text else "it needs an answer."
        raise FootfallError(f"{problem} {suggest(text, words)}")
    return matches[0]


def yes_or_no(text: str) -> bool:
    if (is_yes := {"y": True, "n": False}.get(text.lower(), boolean_in(text))) is None:
        raise FootfallError("answer yes or no.")
    return is_yes
