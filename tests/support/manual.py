"""What the manual says, as something to hold the service to."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = {
    path.name: path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
# The heading of its table, by method and path.
DOCUMENTED_ROUTES = {
    (method, path): heading
    for heading, rows in re.findall(
        r"^\| (\w+ routes|Open to all) \| \|\n(.*?)\n\n", PAGES["api.md"], re.M | re.S
    )
    for first_cell in re.findall(r"^\| (.*?) \|", rows, re.M)
    for method, path in re.findall(r"`([A-Z]+) (/\S*)`", first_cell)
}
