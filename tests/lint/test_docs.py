"""The docs agree with the tree."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def is_sound(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_the_readme_shows_the_minimal_drive_as_it_is_built():
    assert (ROOT / "examples/minimal/minimal.c").read_text() in (ROOT / "README.md").read_text()


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES
             for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text())]
    assert links
    assert [f"{page.name}: {link}" for page, link in links if not is_sound(page, link)] == []
