"""Where a command's words go. With --json, standard output holds one JSON object and nothing else."""

import sys
from collections.abc import Iterable

import msgspec

from anyplan_protocol._errors import printable


class Output:
    def __init__(self, json: bool) -> None:
        self.json = json
        self.stdout_is_reserved = json  # for what a program reads, so that all else goes to standard error

    def say(self, line: str) -> None:
        print(printable(line), file=sys.stderr if self.stdout_is_reserved else sys.stdout, flush=True)

    def write(self, lines: Iterable[str]) -> None:
        """Always to standard output."""
        print(*map(printable, lines), sep="\n", flush=True)

    def warn(self, line: str) -> None:
        print(f"anyplan: {printable(line)}", file=sys.stderr, flush=True)

    def data(self, value: object) -> None:
        if self.json:
            sys.stdout.buffer.write(msgspec.json.encode(value) + b"\n")
            sys.stdout.flush()
