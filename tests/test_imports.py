"""Imports point one way: cli → bench, service → algorithms → domains → kernel."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BELOW = {
    "kernel": set(),
    "worlds": {"kernel"},
    "domains": {"worlds", "kernel"},
    "algorithms": {"domains", "worlds", "kernel"},
    "service": {"algorithms", "domains", "worlds", "kernel"},
    "bench": {"algorithms", "domains", "worlds", "kernel"},
    "cli": {"bench", "service", "algorithms", "domains", "worlds", "kernel"},
}
IMPORT = re.compile(r"^\s*(?:from ([\w.]+) c?import \(?\s*(\w+)|c?import ([\w.]+))", re.MULTILINE)


def imports(folder):
    """Every dotted name that the sources in a folder import or cimport."""
    sources = [path for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".pyx", ".pxd", ".pyi")]
    assert sources
    found = (match for path in sources for match in IMPORT.findall(path.read_text()))
    return {whole or f"{module}.{name}" for module, name, whole in found}


def roots(names):
    return {name.split(".")[0] for name in names}


@pytest.mark.parametrize("layer", [path.parent.name for path in ROOT.glob("anyplan/*/__init__.py")])
def test_a_layer_imports_only_those_below_it(layer):
    names = imports(f"anyplan/{layer}")
    layers = {name.split(".")[1] for name in names if name.startswith("anyplan.")} & BELOW.keys()
    assert layers <= BELOW[layer] | {layer}
    assert "anyplan_agents" not in roots(names)


@pytest.mark.parametrize("layer", ["kernel", "domains", "algorithms"])
def test_searching_knows_no_sockets(layer):
    assert not roots(imports(f"anyplan/{layer}")) & {"trio", "anyio", "asyncio", "socket"}


def test_an_algorithm_knows_no_particular_domain():
    used = {name.split(".")[2] for name in imports("anyplan/algorithms") if name.startswith("anyplan.domains.")}
    assert used == {"domain"}


def test_agents_reach_the_planner_only_through_the_socket():
    assert "anyplan" not in roots(imports("agents/anyplan_agents"))
    assert not roots(imports("protocol/anyplan_protocol")) & {"anyplan", "anyplan_agents"}


def test_the_protocol_package_loads_neither_the_planner_nor_numpy():
    script = "import sys, anyplan_protocol.formats, anyplan_protocol.problems; print(*sys.modules)"
    assert not set(subprocess.check_output([sys.executable, "-c", script], text=True).split()) & {"anyplan", "numpy"}


def test_only_the_kernel_has_pyx_files():
    assert {path.parent.name for path in ROOT.glob("anyplan/**/*.pyx")} == {"kernel"}
