"""Whether a server keeps to its memory budget, and gives back what it frees."""

import socket
import struct
import time
from contextlib import closing

from anyplan.bench.load.wire import Wire
from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol.messages import Error, Result, Stats
from anyplan_protocol.problems import Grid, Pancake, Tiles

BUDGET_MB = 200
_MOST_SECONDS = 300
_ROUNDS, _SEARCHES_A_ROUND = 1000, 100


def fill_budget(address: str) -> dict[str, float]:
    """Four endless searches, which must each end for lack of memory."""
    with closing(Wire(address)) as wire:
        idle = peak = _resident_mb(wire)
        for id in range(1, 5):
            wire.send("submit", id=id, problem=Tiles.random(id, 5, 5), algorithm="rectangle", stream=False)
        results: list[Result] = []
        give_up = time.monotonic() + _MOST_SECONDS
        while len(results) < 4 and time.monotonic() < give_up:
            wire.send("stats", id=0)
            time.sleep(0.005)
            for reply in wire.receive():
                if isinstance(reply, Stats):
                    peak = max(peak, reply.resident_bytes / MEGABYTE)
                elif isinstance(reply, Result):
                    results.append(reply)
    with closing(Wire(address)) as wire:
        return {
            "ended_for_memory_with_a_plan": sum(
                (each.reason, each.status) == ("memory", "feasible") for each in results
            ),
            "idle_mb": round(idle, 1),
            "peak_over_idle_mb": round(peak - idle, 1),
            "afterwards_over_idle_mb": round(_resident_mb(wire) - idle, 1),
        }


def soak(address: str) -> dict[str, float]:
    """Short searches of several kinds, and connections that are reset in mid-search and mid-frame."""
    problems = [Tiles.random(1, 5, 5), Grid.random(1, 30, 30), Pancake.random(1, 30), Tiles.random(1, 3, 2)]
    endings = [{"max_expansions": 100}, {"deadline_ms": 2}, {"deadline_ms": 10**6, "max_expansions": 10}]
    answered, early, give_up = 0, 0.0, time.monotonic() + _MOST_SECONDS
    with closing(Wire(address)) as wire:
        for round_number in range(1, _ROUNDS + 1):
            with closing(Wire(address)) as dropped:
                dropped.send("submit", id=1, problem=problems[0], keep=True)
                dropped.socket.sendall(b"\x00\x01\x00\x00\x81")
                dropped.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                for id in range(_SEARCHES_A_ROUND):
                    wire.send("submit", id=id, problem=problems[id % len(problems)], **endings[id % len(endings)])
                while answered < round_number * _SEARCHES_A_ROUND:
                    answered += sum(isinstance(reply, Result | Error) for reply in wire.receive())
            if round_number == _ROUNDS // 10:
                early = _resident_mb(wire)
            if time.monotonic() > give_up:
                break
        return {
            "searches": answered,
            "dropped_connections": answered // _SEARCHES_A_ROUND,
            "resident_after_a_tenth_mb": round(early, 1),
            "resident_at_the_end_mb": round(_resident_mb(wire), 1),
        }


def _resident_mb(wire: Wire) -> float:
    """Once all that has ended is freed."""
    for _ in range(500):
        stats: Stats = wire.ask("stats", id=0)
        if stats.memory_bytes == stats.table_bytes:
            break
        time.sleep(0.01)
    return stats.resident_bytes / MEGABYTE
