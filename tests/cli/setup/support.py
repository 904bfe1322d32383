"""Answers the questions from a script, in this process. Adapters run in their own, as they do for a user."""

import io
from pathlib import Path

from typer import Exit

from footfall.cli.adapters.from_graph import arguments_of
from footfall.cli.setup.dialogue import Dialogue
from footfall.cli.setup.interview import set_up
from footfall.engine.graph.loader import load_graph

FILE = Path("my-lab.yaml")
ENTER = ""
CTRL_C = KeyboardInterrupt


class Script:
    """Each step is words that the question must have, and its answer: text, an error, or a function that gives text."""

    def __init__(self, steps, screen):
        self.steps, self._screen = list(steps), screen

    def isatty(self):
        return False

    def readline(self):
        if not self.steps:
            return ""
        (words, answer), shown = self.steps.pop(0), self._screen.getvalue()
        assert words in shown.rpartition("\n")[2], shown
        if answer is CTRL_C:
            raise KeyboardInterrupt
        return f"{answer() if callable(answer) else answer}\n"


def answer(*steps, file=FILE, status=0, seconds=1):
    """All that was shown, with wrapped lines joined."""
    screen, ended = io.StringIO(), 0
    script = Script(steps, screen)
    try:
        set_up(Dialogue(script, screen), Path(file), seconds)
    except Exit as error:
        ended = error.exit_code
    assert (ended, script.steps) == (status, []), screen.getvalue()
    return " ".join(screen.getvalue().split())


def having(devices):
    return ("Which does the lab have", devices)


def at(port, host=ENTER):
    return [("host", host), ("port", port)]


def which(choice, default=""):
    return (f"Which [{default}", choice)


def changing(**options):
    steps = [step for key, value in options.items() for step in (("Which to change", key), (key, value))]
    return [which("change"), *steps, ("Which to change", ENTER)]


def untried(name, *steps, topics=None):
    return [having(name), *steps, which("keep"), *([("does it give", topics)] if topics is not None else [])]


STAND = ("Press Enter", ENTER)
NO_MORE = ("Any more", ENTER)
OVERGROUND = ("Treadmill or overground", "overground")


def adapters_in(file=FILE, **settings):
    """The options that a run would give to each."""
    graph = load_graph(file, settings)
    assert all(arguments_of(adapter) for adapter in graph.adapters)
    return {adapter.name: adapter.values() for adapter in graph.adapters}


def graph_in(file=FILE):
    return load_graph(file).documents[""].data["nodes"]["gait"]["graph"]
