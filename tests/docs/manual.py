"""The manual's pages, and the examples in them."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "protocol" / "README.md"]
PAGES = [*MANUAL, ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("protocol/vectors/*.md"))]
RECIPES = ROOT / "docs" / "internals.md"
# A block whose first line names a file is that whole file, or with `diff` some lines to add to it.
FILE_BLOCK = re.compile(r'^```(\w+) title="(.*?)"\n(.*?)^```', re.S | re.M)


def blocks(language):
    return [
        pytest.param(block, id=f"{page.relative_to(ROOT)}:{index}")
        for page in PAGES
        for index, block in enumerate(re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M))
    ]
