"""A fresh server that keeps one map or model, and an agent that asks it for plans, alone or in bursts."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, TypeAlias

from anyplan.bench.field.answers import Answer, Run
from anyplan.bench.load.wire import Wire
from anyplan_protocol import PlannerError
from anyplan_protocol._spawn import local_server
from anyplan_protocol.framing import encode
from anyplan_protocol.messages import Error, Incumbent, Result

Problem: TypeAlias = dict[str, Any]
MAP_NAME = "world"
PATIENT_MS = 10_000
_RIVALS = ("astar", "arastar")


class Asker:
    def __init__(self, wire: Wire) -> None:
        self._wire = wire

    def ask(self, type: str, **fields: Any) -> Any:
        return _unless_refused(self._wire.ask(type, id=0, **fields))

    def put(self, map: object) -> float:
        """Returns the milliseconds from the first byte sent to the answer."""
        request = encode({"type": "put_map", "id": 0, "name": MAP_NAME, "map": map})
        return self._exchange(request, 1)[0][1]

    def put_model(self, model: object) -> None:
        self.ask("put_model", name=MAP_NAME, model=model)

    def burst(self, problems: Sequence[object], deadline_ms: float, **options: Any) -> list[Answer]:
        """Sends them in one write. The answers are in the order of the problems."""
        submit = {"type": "submit", "deadline_ms": deadline_ms, "stream": False, **options}
        requests = b"".join(encode(submit | {"id": id, "problem": problem}) for id, problem in enumerate(problems))
        replies = sorted(self._exchange(requests, len(problems)), key=lambda timed: timed[0].id)
        return [Answer(result, ms, deadline_ms) for result, ms in replies]

    def one_by_one(self, problems: Sequence[object], **options: Any) -> list[Answer]:
        return [self.burst([problem], PATIENT_MS, **options)[0] for problem in problems]

    def watch(self, problems: Sequence[object], deadline_ms: float, **options: Any) -> list[Run]:
        """Like `burst`, but it also times each first whole plan. Encoding the requests counts."""
        submit, began = {"type": "submit", "deadline_ms": deadline_ms, **options}, time.perf_counter()
        requests = (encode(submit | {"id": id, "problem": problem}) for id, problem in enumerate(problems))
        self._wire.socket.sendall(b"".join(requests))
        answers: dict[int, Answer] = {}
        firsts: dict[int, tuple[float, float]] = {}
        while len(answers) < len(problems):
            received, ms = self._wire.receive(), 1000 * (time.perf_counter() - began)
            for reply in map(_unless_refused, received):
                if isinstance(reply, Result):
                    answers[reply.id] = Answer(reply, ms, deadline_ms)
                if isinstance(reply, Incumbent) or (reply.id in answers and answers[reply.id].is_whole):
                    firsts.setdefault(reply.id, (ms, reply.cost))
        return [Run(answers[id], *firsts.get(id, (math.inf, math.inf))) for id in range(len(problems))]

    def _exchange(self, requests: bytes, count: int) -> list[tuple[Result, float]]:
        replies: list[tuple[Result, float]] = []
        began = time.perf_counter()
        self._wire.socket.sendall(requests)
        while len(replies) < count:
            received, ms = self._wire.receive(), 1000 * (time.perf_counter() - began)
            replies += [(_unless_refused(reply), ms) for reply in received]
        return replies


def _unless_refused(reply: Any) -> Any:
    if isinstance(reply, Error):
        raise PlannerError(reply.code, reply.message)
    return reply


@contextmanager
def fresh_asker(map: object = None, flags: Sequence[str] = ()) -> Iterator[Asker]:
    with local_server(*flags) as server, closing(Wire(server.address)) as wire:
        asker = Asker(wire)
        if map is not None:
            asker.put(map)
        yield asker


def proof_ms(answer: Answer) -> float:
    return answer.ms if answer.result.status in ("optimal", "unsolvable") else math.inf


def finite(figure: float) -> float | None:
    return figure if math.isfinite(figure) else None


def autos_time_over_the_best(map: object, problems: Sequence[Problem], settle_s: float) -> float | None:
    """Its time to prove them all, over that of the quicker rival. Each has its own server, so none helps another."""
    totals = {}
    for algorithm in ("auto", *_RIVALS):
        with fresh_asker(map) as asker:
            asker.one_by_one(problems[:1], algorithm=algorithm)
            time.sleep(settle_s)
            totals[algorithm] = sum(proof_ms(each) for each in asker.one_by_one(problems[1:], algorithm=algorithm))
    return finite(totals["auto"] / min(totals[rival] for rival in _RIVALS))
