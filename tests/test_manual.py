"""The manual's links lead somewhere, and it leaves out no command or node type."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from footfall.cli.main import app
from footfall.engine.node import registry

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", prose(ROOT / "docs" / page)))))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = [(to, anchor) for to, anchor in links(page) if not to.exists() or (anchor and anchor not in anchors(to))]
    assert broken == []


def test_every_page_is_linked_from_another():
    assert set(PAGES[1:]) <= {to for page in PAGES for to, _ in links(page) if to != page}


def test_every_command_device_and_node_type_is_listed():
    commands = get_command(app).commands
    assert set(commands) <= quoted_words("commands.md")
    assert set(commands["adapter"].commands) <= quoted_words("devices.md")
    assert set(registry.bundled_names()) <= quoted_words("nodes.md")
