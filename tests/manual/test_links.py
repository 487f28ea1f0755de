"""Every link leads somewhere when the manual is read as plain Markdown.

`make docs` checks the same for the site that MkDocs builds.
"""

import re

import pytest

from tests.support.manual import DOCS, PAGES, ROOT

FILES = [*(DOCS / page for page in PAGES), *ROOT.glob("clients/*/README.md")]


def prose(path):
    return re.sub(r"(?ms)^```.*?^```", "", path.read_text("utf-8"))


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.resolve().relative_to(ROOT)))
def test_links_lead_somewhere(path):
    broken = []
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(path)):
        linked = path.parent / target if target else path
        if not linked.exists() or (anchor and anchor not in anchors(linked)):
            broken.append(f"{target}#{anchor}")
    assert broken == []


def test_the_index_lists_every_page():
    listed = set(re.findall(r"\]\(([^)#]*)", PAGES["index.md"]))
    assert set(PAGES) - listed == {"index.md", "../README.md"}


def test_the_source_names_only_pages_that_exist():
    folders = ("domain", "application", "adapters", "entrypoints", "deploy", "tests")
    sources = [
        path
        for folder in folders
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".yml", ".yaml", ".html") and "node_modules" not in path.parts
    ]
    named = {
        page
        for path in sources
        for page in re.findall(r"\bdocs/([\w/-]+\.md)", path.read_text("utf-8"))
    }
    assert named
    assert named <= set(PAGES)
