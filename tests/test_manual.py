"""The manual's links lead somewhere, and it leaves out no command, node type, field or public name."""

import re
import runpy
from pathlib import Path

import pytest
from typer.main import get_command

import footfall
import footfall.node
from footfall.cli.main import app
from footfall.engine.graph.bundled import bundled_graphs
from footfall.engine.graph.loader import load_graph
from tests.support import page_named

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    """Each relative link, as a file and an anchor."""
    targets = (target.partition("#") for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in target)
    return [((page.parent / name).resolve() if name else page, anchor) for name, _, anchor in targets]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def quoted_words(page):
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", prose(page_named(page))))))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = [(to, anchor) for to, anchor in links(page) if not to.exists() or (anchor and anchor not in anchors(to))]
    assert broken == []


def test_every_page_is_linked_from_another():
    assert set(PAGES[1:]) <= {to for page in PAGES for to, _ in links(page) if to != page}


def test_every_command_and_device_is_listed():
    commands = get_command(app).commands
    assert set(commands) <= quoted_words("commands.md")
    assert set(commands["adapter"].commands) <= quoted_words("devices.md")


@pytest.mark.parametrize("name", ["node-types.md", "fields.md"])
def test_the_generated_reference_is_current(name):
    write = runpy.run_path(str(ROOT / "docs/reference/generate.py"))["PAGES"][name]
    assert page_named(name).read_text("utf-8") == write(), "run: python docs/reference/generate.py"


def test_the_public_api_is_what_the_manual_names():
    assert set(footfall.__all__) <= quoted_words("python.md")
    assert set(footfall.node.__all__) <= quoted_words("nodes.md")


def test_every_notice_of_the_bundled_graphs_is_listed():
    listed = {word.removeprefix("INPUT_") for word in quoted_words("notices.md")}
    for name in bundled_graphs():
        graph = load_graph(name)
        for placed in graph.nodes:
            assert {*placed.plan(dict(graph.schemas)).notices, *placed.node.warnings, *placed.node.mistakes} <= listed
