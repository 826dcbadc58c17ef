"""Where a command's words go. With --json, standard output holds one JSON object and nothing else."""

import sys

import msgspec


class Output:
    def __init__(self, json: bool) -> None:
        self.json = json

    def say(self, line: str) -> None:
        print(_printable(line), file=sys.stderr if self.json else sys.stdout, flush=True)

    def warn(self, line: str) -> None:
        print(f"anyplan: {_printable(line)}", file=sys.stderr, flush=True)

    def data(self, value: object) -> None:
        if self.json:
            sys.stdout.buffer.write(msgspec.json.encode(value) + b"\n")
            sys.stdout.flush()


def _printable(line: str) -> str:
    """Text from a file or a server must not steer the terminal."""
    return line if line.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)
