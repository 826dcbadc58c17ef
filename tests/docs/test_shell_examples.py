"""The manual's shell commands."""

import re
import shutil
import socket
from contextlib import ExitStack
from pathlib import Path

import pytest

from manual import ROOT, blocks

# What a test must change in a command, to end soon and touch nothing outside its folder.
CHANGES = {
    r"^make demo.*": "python examples/demo.py",
    r"^make test.*": "",  # this is it
    r"^source .venv/bin/activate.*": "",
    r"^anyplan bench --quick": "anyplan bench --quick --domains blocks --instances 1",  # `test_bench` has them all
    r"^anyplan-agent (\w+)": r"anyplan-agent \1 --fast",
}


@pytest.mark.parametrize("commands", [block for block in blocks("sh") if "haproxy" not in block.values[0]])
def test_shell(commands, run):
    for pattern, replacement in CHANGES.items():
        commands = re.sub(pattern, replacement, commands, flags=re.M)
    run("bash", "-ec", text=commands)


def test_several_servers_behind_a_proxy(program, run, tmp_path):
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
