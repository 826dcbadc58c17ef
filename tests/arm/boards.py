"""The two kinds of ARM computer, and what the host needs to imitate them."""

import shutil
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
WORK = PROJECT / "build" / "arm"


@dataclass(frozen=True)
class Board:
    name: str
    debian_name: str
    triplet: str
    emulator: str
    processor: str  # a common one: qemu's default has every extension, and some of them are slow to emulate

    @property
    def compiler(self):
        return f"{self.triplet}-gcc"

    @property
    def folder(self):
        return WORK / self.name

    @property
    def root(self):
        """Debian's files for this board."""
        return self.folder / "root"

    @property
    def python(self):
        """A script that starts the board's Python in the emulator."""
        return self.root / "usr/bin/emulated-python"

    @property
    def tree(self):
        """A copy of the project, with this board's compiled modules."""
        return self.folder / "tree"

    def missing_packages(self):
        found = {
            "qemu-user": shutil.which(self.emulator),
            f"gcc-{self.triplet}": shutil.which(self.compiler),
            f"libc6-dev-{self.debian_name}-cross": Path("/usr", self.triplet, "include/stdlib.h").exists(),
        }
        return [package for package, is_there in found.items() if not is_there]


BOARDS = {
    board.name: board
    for board in (
        Board("aarch64", "arm64", "aarch64-linux-gnu", "qemu-aarch64", "cortex-a72"),
        Board("armhf", "armhf", "arm-linux-gnueabihf", "qemu-arm", "cortex-a7"),
    )
}
