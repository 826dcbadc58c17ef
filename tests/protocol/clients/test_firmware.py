"""The C header on Cortex-M processors. The example firmware runs under an emulator, and talks to a real server."""

import re
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest

from anyplan_protocol import connect_blocking, local_server
from anyplan_protocol.formats import read_ros_map
from vectors import PROTOCOL

FIRMWARE, BOARD = PROTOCOL / "c" / "example_firmware.c", Path(__file__).parent / "board.c"
FLAGS = ["-std=c99", "-Os", "-mthumb", "-ffreestanding", "-Wall", "-Wextra", "-Werror", f"-I{FIRMWARE.parent}"]
SINGLE = "-DANYPLAN_SINGLE_PRECISION"
BUILDS = {
    "Cortex-M0, `float`": ["-mcpu=cortex-m0", SINGLE],
    "Cortex-M4F, `float`": ["-mcpu=cortex-m4", "-mfloat-abi=hard", SINGLE],
    "Cortex-M4F, `double`": ["-mcpu=cortex-m4", "-mfloat-abi=hard"],
}


@pytest.fixture(scope="module")
def office():
    """A server's address, and the path that Python gets for the board's trip."""
    trip = {"domain": "grid", "map": "office", "units": "metres", "start": [-3.5, -2.125], "goal": [4.125, -1.5]}
    with local_server() as server, connect_blocking(server.address) as planner:
        planner.put_map("office", read_ros_map(PROTOCOL.parent / "examples" / "office.yaml"))
        yield server.address, planner.solve(trip | {"radius": 0.25}).path


@pytest.mark.parametrize("flags", BUILDS.values(), ids=BUILDS)
def test_the_firmware_reads_a_path_even_after_an_error(flags, office, program, tmp_path):
    address, path = office
    image = tmp_path / "firmware"
    compiler = [program("arm-none-eabi-gcc"), *FLAGS, *flags]
    subprocess.run([*compiler, "-nostdlib", FIRMWARE, BOARD, "-lgcc", "-o", image], check=True)
    host, _, port = address.rpartition(":")
    with socket.create_connection((host, int(port))) as link:
        printed = subprocess.check_output([program("qemu-arm"), image], stdin=link, timeout=60)
    assert list(printed[:2]) == [0, len(path)]
    assert len(path) > 3
    assert np.frombuffer(printed[2:], "<f4" if SINGLE in flags else "<f8") == pytest.approx(np.ravel(path), abs=1e-6)


@pytest.mark.parametrize("name", BUILDS)
def test_the_firmware_has_about_the_size_that_the_manual_gives(name, program, tmp_path):
    built = tmp_path / "firmware.o"
    subprocess.run([program("arm-none-eabi-gcc"), *FLAGS, *BUILDS[name], "-c", FIRMWARE, "-o", built], check=True)
    sizes = subprocess.check_output([program("arm-none-eabi-size"), built], text=True).splitlines()[1]
    text, data, bss = map(int, sizes.split()[:3])
    row = re.search(rf"^\| {name} \|(.*)", (PROTOCOL.parent / "docs" / "agents.md").read_text("utf-8"), re.M)[1]
    stated = [int(figure.replace(",", "")) for figure in re.findall(r"[\d,]+", row)[:2]]
    assert [text + data, data + bss] == pytest.approx(stated, rel=0.25)  # compilers differ
