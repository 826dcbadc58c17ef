"""Where a command's words go. With --json, standard output holds one JSON object and nothing else."""

import sys

import msgspec

from anyplan_protocol._errors import printable


class Output:
    def __init__(self, json: bool) -> None:
        self.json = json

    def say(self, line: str) -> None:
        print(printable(line), file=sys.stderr if self.json else sys.stdout, flush=True)

    def warn(self, line: str) -> None:
        print(f"anyplan: {printable(line)}", file=sys.stderr, flush=True)

    def data(self, value: object) -> None:
        if self.json:
            sys.stdout.buffer.write(msgspec.json.encode(value) + b"\n")
            sys.stdout.flush()
