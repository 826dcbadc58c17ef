"""Runs the tests of protocol/js, and the JavaScript in the docs."""

import json
import os
import re
import subprocess

import pytest

import oracle
from anyplan_protocol._spawn import local_server
from harness import EASY, HARD, MEDIUM
from vectors import PROTOCOL

PACKAGE = PROTOCOL / "js"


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


def test_the_examples_in_the_docs_run(node, address):
    blocks = re.findall(r"```js\n(.*?)```", (PROTOCOL.parent / "docs" / "clients.md").read_text("utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        assert "127.0.0.1:7683" in block
        assert node("--input-type=module", "--eval", block.replace("127.0.0.1:7683", address))
