"""An agent that keeps asking under a short deadline while another makes trouble.

It has a process of its own, so that the time which the other takes to encode does not count as lateness.
"""

import gc
import json
import select
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from anyplan.bench.load.agent import Agent, submit
from anyplan.bench.load.case import Figures
from anyplan.bench.load.inputs import HARD_PUZZLE
from anyplan_protocol import ConnectionLost

DEADLINE_MS = 10
ALLOWED_LATENESS_MS = 15


def judge_lateness(lateness_ms: list[float], right_result: bool) -> Figures:
    return {
        "answers_timed": len(lateness_ms),
        "median_lateness_ms": round(statistics.median(lateness_ms), 2),
        "worst_lateness_ms": round(max(lateness_ms), 2),
        "right_result": right_result,
        "ok": right_result and max(lateness_ms) <= ALLOWED_LATENESS_MS,
    }


class Bystander:
    def __init__(self, address: str) -> None:
        self._address = address
        self.lateness_ms: list[float] = []
        self.errors = 0

    @contextmanager
    def asking(self) -> Iterator[None]:
        """It has a request under way for the whole length of the block."""
        command = [sys.executable, "-P", "-m", __name__, self._address]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            try:
                assert process.stdout is not None
                process.stdout.readline()
                yield
                report, _ = process.communicate()
            finally:
                process.kill()
        if not report:
            raise ConnectionLost("the bystander lost the server, or got no answer")
        self.lateness_ms, self.errors = json.loads(report)


def _ask_until_input_ends(address: str) -> None:
    gc.disable()  # a collection here would count as the server's lateness
    request = submit(0, HARD_PUZZLE, deadline_ms=DEADLINE_MS)
    lateness_ms: list[float] = []
    errors = 0
    with Agent(address) as agent:
        agent.ask(request)  # a first request pays for what is loaded on first use
        print("ready", flush=True)
        while not lateness_ms or not select.select([sys.stdin], [], [], 0)[0]:
            sent = time.perf_counter()
            errors += agent.ask(request).type != "result"
            lateness_ms.append(1000 * (time.perf_counter() - sent) - DEADLINE_MS)
    print(json.dumps([lateness_ms, errors]))


if __name__ == "__main__":
    try:
        _ask_until_input_ends(sys.argv[1])
    except (OSError, ConnectionLost, KeyboardInterrupt):
        sys.exit(1)  # the missing report tells the case
