"""Follows the recipes of docs/internals.md in a copy of the planner."""

import os
import shutil
import subprocess
import sys

import pytest

from manual import FILE_BLOCK, RECIPES, ROOT

FILES = FILE_BLOCK.findall(RECIPES.read_text("utf-8"))
BUILD = """
import sys, pathlib, setup
new = [setup.extension(pathlib.Path(pxd).with_suffix(".py")) for pxd in sys.argv[1:]]
modules = setup.cythonize(new, compiler_directives=setup.DIRECTIVES, build_dir="build/c")
setup.setup(ext_modules=modules, script_args=["--quiet", "build_ext", "--inplace", "--parallel", "2"])
"""
CHECK_THE_DOMAIN = """
from itertools import combinations, product
import anyplan
from anyplan.domains.lamps.rules import Lamps

def switched(presses, size):
    return tuple(sum(abs(place - pressed) <= 1 for pressed in presses) % 2 == 1 for place in range(size))

with anyplan.LocalPlanner() as planner:
    for size in range(1, 7):
        plans = (plan for count in range(size, -1, -1) for plan in combinations(range(size), count))
        least = {switched(plan, size): len(plan) for plan in plans}
        for lit, solve in product(product([False, True], repeat=size), [anyplan.solve, planner.solve]):
            result = solve({"domain": "lamps", "lit": list(lit)})
            assert (result.status, result.cost) == (("optimal", least[lit]) if lit in least else ("unsolvable", None))
            assert lit not in least or switched(result.plan, size) == lit
assert anyplan.solve(Lamps([True] * 30)).status == "optimal"
"""
CHECK_THE_ALGORITHM = """
import anyplan
from anyplan_protocol.problems import Pancake

for stack in [3, 1, 5, 2, 4], [2, 1, 4, 3, 6, 5]:
    ours, astar = (anyplan.solve(Pancake(stack), name) for name in ("uniform", "astar"))
    assert (ours.status, ours.cost) == ("optimal", astar.cost) and ours.expanded > astar.expanded
"""


def patched(text, diff):
    lines = diff.splitlines(keepends=True)
    before, after = "".join(line[1:] for line in lines if line[0] != "+"), "".join(line[1:] for line in lines)
    assert text.count(before) == 1, before
    return text.replace(before, after)


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    pytest.importorskip("Cython")
    clone = tmp_path_factory.mktemp("clone")
    shutil.copytree(ROOT / "anyplan", clone / "anyplan")
    shutil.copy(ROOT / "setup.py", clone)
    for language, name, text in FILES:
        file = clone / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(patched(file.read_text("utf-8"), text) if language == "diff" else text, "utf-8")
    path = os.pathsep.join([str(clone), str(ROOT / "protocol")])
    environment = os.environ | {"PYTHONPATH": path, "CFLAGS": "-O0"}

    def python(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=clone, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr

    python("-c", BUILD, *(name for _, name, _ in FILES if name.endswith(".pxd")))
    return python


def test_a_domain_takes_its_own_folder_and_one_line():
    elsewhere = ("anyplan/domains/lamps/", "anyplan/algorithms/", "try_it.py")
    [(name, diff)] = [(name, text) for _, name, text in FILES if not name.startswith(elsewhere)]
    assert (name, diff.count("\n+")) == ("anyplan/domains/registry.py", 1)


def test_the_new_domain_agrees_with_brute_force_with_and_without_a_server(python):
    python("try_it.py")
    python("-c", CHECK_THE_DOMAIN)


def test_the_new_algorithm_agrees_with_a_star(python):
    python("-c", CHECK_THE_ALGORITHM)
