"""The task that a Dask worker runs. The search itself is in a child process, which each thread keeps.

So a crash takes down no worker, and Dask's own threads never hold up a timed run.
"""

import signal
import subprocess
import sys
import threading
from contextlib import suppress
from datetime import UTC, datetime

import msgspec

from anyplan import __version__
from anyplan.bench.paper import provenance
from anyplan.bench.paper.records import Run, Trial

GRACE_SECONDS = 120.0  # beyond the run's own time, for making its problem and freeing its memory
_children: dict[int, subprocess.Popen[bytes]] = {}  # by thread
_children_lock, _is_stopping = threading.Lock(), threading.Event()


def run_trial(trial: Trial) -> Run:
    with _children_lock:
        if _is_stopping.is_set():
            raise RuntimeError("the campaign has stopped")
        run, child = Run.of(trial), _child()
    is_overdue = threading.Event()

    def give_up() -> None:
        is_overdue.set()
        child.kill()

    watchdog = threading.Timer(trial.seconds + GRACE_SECONDS, give_up)
    watchdog.daemon = True
    watchdog.start()
    try:
        if not _follow(child, trial, run):
            code = child.wait()
            cause = f"was ended by {signal.strsignal(-code)} (signal {-code})" if code < 0 else f"exited with {code}"
            run.error = "it hung, and was killed" if is_overdue.is_set() else f"its process {cause}"
    finally:
        watchdog.cancel()
    run.ended = datetime.now(UTC).isoformat(timespec="seconds")
    run.version, run.commit, run.machine = __version__, provenance.commit(), provenance.machine()
    return run


def stop_children() -> None:
    """Ends the runs under way. No other begins until `allow_children`, though a worker may have some waiting."""
    with _children_lock:
        _is_stopping.set()
        while _children:
            _end(_children.popitem()[1])


def allow_children() -> None:
    _is_stopping.clear()


def _follow(child: subprocess.Popen[bytes], trial: Trial, run: Run) -> bool:
    """Fills in the run as the child reports. False if the child ends first."""
    assert child.stdin is not None and child.stdout is not None
    with suppress(OSError, ValueError, msgspec.DecodeError):  # a closed pipe, or half a line
        child.stdin.write(msgspec.json.encode(trial) + b"\n")
        child.stdin.flush()
        for line in child.stdout:
            fields = msgspec.json.decode(line)
            if "incumbent" in fields:
                run.incumbents.append(tuple(fields.pop("incumbent")))
            for name, value in fields.items():
                setattr(run, name, value)
            if "outcome" in fields:
                return True
    child.kill()
    return False


def _child() -> subprocess.Popen[bytes]:
    thread = threading.get_ident()
    if thread in _children and _children[thread].poll() is not None:
        _end(_children.pop(thread))
    if thread not in _children:
        # In a session of its own, or Ctrl-C would reach it, and be recorded as a crash.
        command = [sys.executable, "-P", "-m", "anyplan.bench.paper.timing"]
        _children[thread] = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
    return _children[thread]


def _end(child: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), child:
        child.kill()
