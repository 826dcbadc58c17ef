"""A campaign's runs.jsonl: a line for each run, written as the run ends."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import msgspec

from anyplan.bench.paper.records import FORMAT, Key, Run
from anyplan_protocol import PlannerError
from anyplan_protocol.formats._text import bad_file, read_bytes

FILE = "runs.jsonl"
_BOM = b"\xef\xbb\xbf"
_RUN_BEGINS = b'{"format":'


class Store:
    def __init__(self, file: BinaryIO, runs: dict[Key, Run]) -> None:
        self._file, self.runs = file, runs

    def add(self, run: Run) -> None:
        self._file.write(msgspec.json.encode(run) + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())
        self.runs[run.key] = run


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """For one campaign at a time. A line that a kill cut short is dropped, so its run is done again."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / FILE).open("ab") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PlannerError("busy", f"another campaign is running in {folder}") from None
        data = read_bytes(folder / FILE)
        whole = _whole_lines(data)
        runs = _decode(whole, folder / FILE)
        if whole != data:
            file.truncate(len(whole))
        if whole and not whole.endswith((b"\n", b"\r")):
            file.write(b"\n")
        yield Store(file, runs)


def read_runs(folder: Path) -> dict[Key, Run]:
    """It changes nothing, so it is safe while the campaign runs."""
    return _decode(_whole_lines(read_bytes(folder / FILE)), folder / FILE)


def _whole_lines(data: bytes) -> bytes:
    """Only the beginning of one run is ever dropped. Anything else that is wrong is for `_decode` to name."""
    data = data.rstrip(b"\0")  # a power cut may leave zeros
    last = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    tail = data[last:]
    try:
        msgspec.json.decode(tail.removeprefix(_BOM))
    except (ValueError, msgspec.MsgspecError):
        if _RUN_BEGINS.startswith(tail[: len(_RUN_BEGINS)]) and tail.count(_RUN_BEGINS) <= 1:
            return data[:last]
    return data


def _decode(data: bytes, path: Path) -> dict[Key, Run]:
    """Of two runs with one key, the later is a retry, and counts."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff") or b"\0" in data[:2]:
        raise bad_file(path, None, "this is not UTF-8; save it as that")
    runs = {}
    for number, line in enumerate(data.removeprefix(_BOM).splitlines(), 1):
        if not line.strip():
            continue
        try:
            fields = msgspec.json.decode(line, type=dict)
            if fields.get("format", FORMAT) != FORMAT:
                raise ValueError(f"its format is {fields['format']!r}, and this anyplan reads {FORMAT}; upgrade")
            run = msgspec.convert(fields, Run)
        except (ValueError, msgspec.MsgspecError) as error:
            raise bad_file(path, number, f"this is not a run: {error}") from None
        runs[run.key] = run
    return runs
