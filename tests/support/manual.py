"""Reads the manual, so that tests can hold the service to what it says."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
# Each page's text, by its path from the docs folder.
PAGES = {
    "../README.md": (ROOT / "README.md").read_text("utf-8"),
    **{str(path.relative_to(DOCS)): path.read_text("utf-8") for path in sorted(DOCS.rglob("*.md"))},
}
# The heading of each route's table, by method and path.
DOCUMENTED_ROUTES = {
    (method, path): heading
    for heading, rows in re.findall(
        r"^\| (\w+ routes|Open to all) \|.*?\|\n(.*?)\n\n",
        PAGES["reference/http-api.md"],
        re.M | re.S,
    )
    for first_cell in re.findall(r"^\| (.*?) \|", rows, re.M)
    for method, path in re.findall(r"`([A-Z]+) (/\S*)`", first_cell)
}


def code_blocks(text):
    """Returns the language and the code of each fenced block."""
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S)


def sections(text, level):
    """Returns the text under each heading of that level, by heading."""
    hashes = "#" * level
    pattern = rf"^{hashes} ([^\n]*)\n(.*?)(?=^#{{2,{level}}} (?!->)|\Z)"
    return dict(re.findall(pattern, text, re.M | re.S))
