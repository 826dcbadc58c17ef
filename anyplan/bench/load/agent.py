"""The agent of a case. It leaves plans packed, because decoding a long one takes longer than finding it."""

import time
from collections.abc import Iterable, Sequence
from typing import Any, Self

import msgspec

from anyplan.bench.load.wire import Wire
from anyplan_protocol import ConnectionLost, PlannerError
from anyplan_protocol.framing import encode
from anyplan_protocol.problems import Map

_PATIENCE = 60  # seconds for a connection's whole life, so that no case can hang
_BYTES_IN_A_READ = 1 << 20
_REQUESTS_IN_A_BATCH = 100  # few enough that their answers fit in the socket while they are being sent


class Answer(msgspec.Struct):
    """What the cases need of a `result`, `ok`, `stats` or `error`."""

    type: str
    status: str = ""
    reason: str = ""
    code: str = ""
    message: str = ""
    kept: int = 0
    running: int = 0
    table_bytes: int = 0
    cpu_s: float = 0.0

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")


def submit(id: int, problem: Any, **options: Any) -> dict[str, Any]:
    return {"type": "submit", "id": id, "problem": problem, "stream": False, **options}


class Agent:
    """It asks for no incumbents, so each reply is an answer."""

    def __init__(self, address: str) -> None:
        self._wire, self._received = Wire(address), bytearray()
        self._give_up = time.monotonic() + _PATIENCE

    def send(self, requests: Iterable[dict[str, Any]]) -> None:
        """In one write."""
        frames = b"".join(map(encode, requests))
        self._limit_the_wait()
        self._wire.socket.sendall(frames)

    def answers(self, count: int) -> list[Answer]:
        return [self._next_answer() for _ in range(count)]

    def ask(self, request: dict[str, Any]) -> Answer:
        self.send([request])
        return self._next_answer()

    def ask_all(self, requests: Sequence[dict[str, Any]]) -> list[Answer]:
        answers = []
        for first in range(0, len(requests), _REQUESTS_IN_A_BATCH):
            self.send(batch := requests[first : first + _REQUESTS_IN_A_BATCH])
            answers += self.answers(len(batch))
        return answers

    def stats(self) -> Answer:
        return self.ask({"type": "stats", "id": 2**32})

    def put_map(self, name: str, map: Map) -> None:
        self._keep({"type": "put_map", "id": 0, "name": name, "map": map})

    def put_model(self, name: str, model: dict[str, Any]) -> None:
        self._keep({"type": "put_model", "id": 0, "name": name, "model": model})

    def close(self) -> None:
        self._wire.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _keep(self, request: dict[str, Any]) -> None:
        if (answer := self.ask(request)).code:
            raise PlannerError(answer.code, answer.message)

    def _next_answer(self) -> Answer:
        while len(self._received) < (end := 4 + int.from_bytes(self._received[:4], "big")):
            self._limit_the_wait()
            if not (data := self._wire.socket.recv(_BYTES_IN_A_READ)):
                raise ConnectionLost("the server closed the connection")
            self._received += data
        answer = msgspec.msgpack.decode(self._received[4:end], type=Answer)
        del self._received[:end]
        return answer

    def _limit_the_wait(self) -> None:
        if (left := self._give_up - time.monotonic()) <= 0:
            raise TimeoutError("timed out")
        self._wire.socket.settimeout(left)
