"""Runs the manual's examples as a reader would, from a clone's top folder, and follows its links.

The C and JavaScript examples are run by the tests of those clients.
"""

import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    *ROOT.glob("docs/*.md"),
    *ROOT.glob("protocol/README.md"),
    *ROOT.glob("protocol/vectors/*.md"),
]
# What a test must change in a command, to end soon and touch nothing outside its folder.
CHANGES = {
    r"^make demo.*": "python examples/demo.py",
    r"^make test.*": "",  # this is it
    r"^source .venv/bin/activate.*": "",
    r"^anyplan bench --quick": "anyplan bench --quick --domains blocks --instances 1",  # `test_bench` has them all
    r"^anyplan-agent (\w+)": r"anyplan-agent \1 --fast",
}

# A block whose first line names a file is that whole file, or with `diff` some lines to add to it.
FILE_BLOCK = re.compile(r'^```(\w+) title="(.*?)"\n(.*?)^```', re.S | re.M)
BUILD_WHAT_IS_NEW = """
import setup
new = [each for each in setup.extensions() if each.name.endswith((".lamps.rules", ".uniform"))]
for each in new:
    each.extra_compile_args = [*each.extra_compile_args, "-O0"]
modules = setup.cythonize(new, compiler_directives=setup.DIRECTIVES, build_dir="build/c")
setup.setup(ext_modules=modules, script_args=["--quiet", "build_ext", "--inplace"])
"""


def blocks(language):
    return [
        pytest.param(block, id=f"{page.relative_to(ROOT)}:{index}")
        for page in sorted(PAGES)
        for index, block in enumerate(re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M))
    ]


@pytest.fixture
def run(tmp_path, address):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copytree(ROOT / "protocol" / "c", tmp_path / "protocol" / "c")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "SDL_VIDEODRIVER": "dummy"}

    def run(*command, text):
        text = re.sub(r"(127\.0\.0\.1[: ])7683", lambda found: found[1] + address.rpartition(":")[2], text)
        done = subprocess.run(
            [*command, text], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert "Traceback" not in done.stderr

    return run


@pytest.mark.parametrize("code", blocks("python"))
def test_python(code, run):
    run(sys.executable, "-c", text=code)


@pytest.mark.parametrize("commands", [block for block in blocks("sh") if "haproxy" not in block.values[0]])
def test_shell(commands, run):
    for pattern, replacement in CHANGES.items():
        commands = re.sub(pattern, replacement, commands, flags=re.M)
    run("bash", "-ec", text=commands)


def test_the_fleet(program, run, tmp_path):
    [commands] = [block.values[0] for block in blocks("sh") if "haproxy" in block.values[0]]
    shutil.copytree(ROOT / "deploy", tmp_path / "deploy")
    with ExitStack() as stack:
        spares = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        front, one, two = (str(spare.getsockname()[1]) for spare in spares)
    script = f"""
        trap 'kill $(jobs -p)' EXIT
        export PATH=$PATH:{Path(program("haproxy")).parent} ANYPLAN_BIND=127.0.0.1:{front}
        export ANYPLAN_SERVER_1=127.0.0.1:{one} ANYPLAN_SERVER_2=127.0.0.1:{two}
        {commands.replace("7684", one).replace("7685", two).strip()} &
        for try in $(seq 100); do anyplan stats --server $ANYPLAN_BIND --json | grep '"maps":1' && exit; sleep 0.1; done
        exit 1
    """
    run("bash", "-c", text=script)


def patched(text, diff):
    lines = diff.splitlines(keepends=True)
    before, after = "".join(line[1:] for line in lines if line[0] != "+"), "".join(line[1:] for line in lines)
    assert text.count(before) == 1, before
    return text.replace(before, after)


def test_the_recipes_add_a_domain_and_an_algorithm_that_agree_with_brute_force(tmp_path):
    pytest.importorskip("Cython")
    for folder in ("anyplan", "protocol", "agents", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("node_modules", "__pycache__"))
    for file in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, tmp_path)
    for language, name, text in FILE_BLOCK.findall((ROOT / "docs" / "extending.md").read_text("utf-8")):
        file = tmp_path / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(patched(file.read_text("utf-8"), text) if language == "diff" else text, "utf-8")
    with (tmp_path / "protocol/anyplan_protocol/problems/__init__.py").open("a") as exports:
        exports.write('__all__ += ["Lamps"]\n')  # the page says this in words, as each new domain changes that line

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{tmp_path / 'protocol'}"}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    python("-c", BUILD_WHAT_IS_NEW)
    python("try_it.py")
    assert '"lamps"' in python("-m", "anyplan_protocol._schema")
    assert "interface Lamps" in python("-m", "anyplan_protocol._typescript")
    chosen = "every_domain_has_samples or (brute_force and paper and uniform)"
    assert "2 passed" in python("-m", "pytest", "-q", "tests/algorithms/test_algorithms.py", "-k", chosen)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_example_is_in_a_language_that_is_run_and_every_link_leads_somewhere(page):
    text = page.read_text("utf-8")
    if page.name == "extending.md":
        text = FILE_BLOCK.sub("", text)  # the test of the recipes builds these
    languages = {"python", "sh"} | {"clients.md": {"c", "js"}, "models.md": {"js"}}.get(page.name, set())
    assert set(re.findall(r"^\s*```(.*)", text, re.M)[::2]) <= languages
    for file, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"```.*?```|`.*?`", "", text, flags=re.S)
    ):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
