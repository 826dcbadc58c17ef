"""docs/api.md is generated, so it must be current, and it must leave no public name out."""

import importlib
import runpy
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture(scope="module")
def page():
    return runpy.run_path(str(DOCS / "make_api.py"))["page"]()


def test_the_page_is_current(page):
    assert (DOCS / "api.md").read_text("utf-8") == page, "run `make schema`"


@pytest.mark.parametrize(
    "module", ["anyplan", "anyplan_protocol", "anyplan_protocol.problems", "anyplan_protocol.formats"]
)
def test_each_exported_name_is_described_once(page, module):
    described = [line.strip("`").rpartition(".")[2] for line in page.splitlines() if line.startswith("### ")]
    for name in importlib.import_module(module).__all__:
        assert described.count(name) == 1, name


@pytest.mark.parametrize(
    "text",
    [
        "### `anyplan_protocol.framing.encode`",
        "    LocalPlanner(*, workers: int | None = None, memory_mb: float | None = None)\n",
        "    async interrupt() -> Result\n",
        ") -> AsyncContextManager[Planner]\n",
        "    done: bool\n",
        "| `terrain_weight` | `float` | `2.0` |",
        "#### `BlockingPlanner.welcome`",
    ],
)
def test_each_kind_of_definition_is_shown(page, text):
    assert text in page


def test_private_names_and_imports_are_left_out(page):
    headings = [line for line in page.splitlines() if line.startswith("###")]
    assert not [line for line in headings if "._" in line and "iter__" not in line]
    assert "### `anyplan_protocol.messages.Struct`" not in headings
    assert "    LocalSearch(" not in page
