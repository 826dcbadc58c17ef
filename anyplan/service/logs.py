"""The server's log, written by a thread of its own: a full pipe must not stop the loop."""

import logging
import os
import re
import threading
import time
from collections import deque
from contextlib import suppress

_MOST_WAITING = 10_000
_INTERVAL = 0.02
_BEYOND_PLAIN_ASCII = re.compile(r"[^\n -~]+")


def _escaped(text: str) -> str:
    """Escapes all that is not printable, as `repr` does, and indents each line after the first."""
    if text.isprintable():
        return text
    return _BEYOND_PLAIN_ASCII.sub(lambda found: repr(found[0])[1:-1], text).replace("\n", "\n    ")


class SafeFormatter(logging.Formatter):
    """A traceback may quote text from the wire. It must not steer a terminal, or pass for a line of ours."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _escaped(super().format(record))


class BackgroundLog(logging.Handler):
    def __init__(self, descriptor: int) -> None:
        super().__init__()
        self.setFormatter(SafeFormatter())
        self._descriptor, self._is_discarded = descriptor, os.path.samestat(os.fstat(descriptor), os.stat(os.devnull))
        self._lines: deque[str] = deque()
        self._dropped = self._second = 0
        self._date = ""
        self._came, self._closing = threading.Event(), threading.Event()
        self._writer = threading.Thread(target=self._write, name="anyplan log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        self._add(self.format(record))

    def is_read(self) -> bool:
        """Whether a line is worth making. One that is not counts as dropped."""
        self._dropped += (is_full := len(self._lines) >= _MOST_WAITING)
        return not (is_full or self._is_discarded)

    def note(self, line: str) -> None:
        """Logs a line at a tenth of the cost of going through `logging`."""
        now = time.time()
        if int(now) != self._second:
            self._second, self._date = int(now), time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(now))
        self._add(f"{self._date},{int(now % 1 * 1000):03} INFO {_escaped(line)}")

    def _add(self, line: str) -> None:
        if len(self._lines) >= _MOST_WAITING:
            self._dropped += 1
            return
        if self._dropped:
            self._lines.append(f"{self._dropped} lines were dropped, because nothing was reading the log\n")
            self._dropped = 0
        self._lines.append(line + "\n")
        if not self._came.is_set():
            self._came.set()

    def close(self) -> None:
        self._closing.set()
        self._came.set()
        self._writer.join(0.5)
        super().close()

    def _write(self) -> None:
        while self._lines or not self._closing.is_set():
            self._came.wait()
            self._closing.wait(_INTERVAL)  # gathers lines, to take the GIL less often
            if not self._closing.is_set():
                self._came.clear()
            text = "".join(self._lines.popleft() for _ in range(len(self._lines)))
            data = text.encode(errors="backslashreplace")
            with suppress(OSError):
                while data:
                    data = data[os.write(self._descriptor, data) :]
