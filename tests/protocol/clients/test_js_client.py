"""Runs the tests of protocol/js, and the JavaScript in the docs."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from typing import Annotated, Literal

import msgspec
import pytest

import oracle
from anyplan_protocol._schema import definitions
from anyplan_protocol._spawn import local_server
from anyplan_protocol._typescript import declarations
from harness import EASY, HARD, MEDIUM
from vectors import PROTOCOL, REPLIES, REQUESTS

PACKAGE = PROTOCOL / "js"
MANUAL = (PROTOCOL.parent / "docs" / "agents.md").read_text("utf-8")
EXAMPLES = re.findall(
    r"```js\n(.*?)```", MANUAL + (PROTOCOL.parent / "docs" / "models.md").read_text("utf-8"), re.DOTALL
)


@pytest.fixture
def node(program):
    """Runs Node in the package, whose dependencies it installs if they are missing or stale."""
    path, manifest = program("node"), (PACKAGE / "package.json").read_bytes()
    installed = PACKAGE / "node_modules" / ".installed"
    if not installed.exists() or installed.read_bytes() != manifest:
        flags = ["--include=dev", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"]
        subprocess.run([program("npm"), "install", *flags], cwd=PACKAGE, check=True, timeout=300)
        installed.write_bytes(manifest)

    def run(*arguments, **settings):
        env = {**os.environ, "ANYPLAN_TEST": json.dumps(settings)}
        done = subprocess.run([path, *arguments], cwd=PACKAGE, env=env, capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("name", ["wire", "schema"])
def test_without_a_server(node, name):
    node(f"test/{name}.test.js")


@pytest.mark.parametrize("unix", [False, True], ids=["tcp", "unix"])
def test_with_a_server(node, tmp_path, unix):
    (tmp_path / "token").write_text("sesame")
    place = ("--unix", str(tmp_path / "a.sock")) if unix else ()
    problems = {"easy": EASY, "optimum": oracle.least_cost(EASY), "medium": MEDIUM, "hard": HARD}
    with local_server(*place, "--token-file", str(tmp_path / "token"), "--workers", "1") as server:
        node("test/server.test.js", address=server.address, token="sesame", **problems)


def test_with_a_server_that_freezes_or_restarts(node):
    node("test/lost.test.js", python=sys.executable, easy=EASY, medium=MEDIUM, hard=HARD)


def test_the_examples_in_the_docs_run(node, address):
    assert EXAMPLES
    for block in EXAMPLES:
        assert "127.0.0.1:7683" in block
        assert node("--input-type=module", "--eval", block.replace("127.0.0.1:7683", address))


@pytest.fixture
def check_types(node):
    def check(*files):
        flags = "--strict --noEmit --allowJs --checkJs --module nodenext --target es2022"
        node("node_modules/typescript/bin/tsc", *flags.split(), *files)

    return check


def test_the_manuals_install_outlives_later_installs_and_has_working_types(node, program, check_types, tmp_path):
    source, project = tmp_path / "js", tmp_path / "project"
    shutil.copytree(PACKAGE, source, ignore=shutil.ignore_patterns("node_modules"))
    project.mkdir()
    (project / "package.json").write_text('{"type": "module"}')

    def npm(arguments):
        quiet = ["--no-audit", "--no-fund", "--prefer-offline"]
        subprocess.run([program("npm"), *shlex.split(arguments), *quiet], cwd=project, check=True, timeout=300)

    for command in re.findall(r"^    npm (.*)", MANUAL, re.MULTILINE):
        npm(command.replace("/path/to/anyplan/protocol/js", shlex.quote(str(source))))
    shutil.rmtree(source)
    (project / "imports.js").write_text('import { connect } from "anyplan"; console.log(typeof connect);')
    for later in ("install", "ci"):
        npm(later)
        assert node(project / "imports.js") == "function\n"

    [own_domain] = re.findall(r"^    import type .*\n(?:    .*\n|\n)+", MANUAL, re.MULTILINE)
    programs = {"own_domain.ts": textwrap.dedent(own_domain), "types.ts": (PACKAGE / "test" / "types.ts").read_text()}
    programs |= {f"example_{at}.{kind}": block for at, block in enumerate(EXAMPLES) for kind in ("mjs", "ts")}
    for name, text in programs.items():
        (project / name).write_text(text)
    check_types(*(project / name for name in programs))


def test_the_generated_types_are_current():
    assert (PACKAGE / "wire.d.ts").read_text("utf-8") == declarations(definitions()), "run: make schema"


def test_a_comment_keeps_its_paragraphs_and_its_list():
    generated = declarations({"Request": {"description": "One\nline.\n\n- First\n  item.\n- Second."}})
    assert "/**\n * One line.\n *\n * - First item.\n * - Second.\n */" in generated


class Pose(msgspec.Struct, array_like=True):
    x: float
    turn: int | str = 0


class Request(msgspec.Struct):
    """Ends a comment: */"""

    blob: Annotated[bytes, msgspec.Meta(description="Raw cells.")]
    pose: Pose | None = None
    layers: dict[str, list[Literal[4, 8] | None]] = {}
    parts: "list[Request]" = []
    odd: bool = msgspec.field(default=False, name="odd-name")


def test_the_generator_translates_forms_that_no_message_has_yet(check_types, tmp_path):
    generated = declarations(msgspec.json.schema_components([Request])[1])
    assert "  /** Raw cells. */\n  blob:" in generated
    right = ["pose: [1]", 'pose: [1, "left"]', "layers: { a: [4, null] }", "parts: [{ blob }]", '"odd-name": true']
    wrong = ["pose: []", "pose: [1, true]", "layers: { a: [5] }", "parts: [{}]", 'parts: [{ blob: "AA==" }]']
    lines = [generated, "const blob = new Uint8Array(1);"]
    lines += [f"({{ blob, {fields} }}) satisfies Request;" for fields in right]
    lines += [f"// @ts-expect-error\n({{ blob, {fields} }}) satisfies Request;" for fields in wrong]
    (tmp_path / "forms.ts").write_text("\n".join(lines))
    check_types(tmp_path / "forms.ts")
    with pytest.raises(ValueError, match="allOf"):
        declarations({"Request": {"allOf": []}})


def test_the_types_take_every_vector(check_types, tmp_path):
    lines = [(PACKAGE / "wire.d.ts").read_text("utf-8")]
    for family, vectors in {"Request": REQUESTS, "Reply": REPLIES}.items():
        for message in filter(None, (vector.message for vector in vectors)):
            lines.append(f"({json.dumps(message, default=list)}) satisfies {family};")
    (tmp_path / "vectors.ts").write_text("\n".join(lines))
    check_types(tmp_path / "vectors.ts")
