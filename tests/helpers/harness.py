"""A server without sockets, threads or real time."""

import msgpack
import trio
import trio.testing
from msgspec import to_builtins

from anyplan.service.server import Server
from anyplan.service.settings import Settings
from anyplan.service.wire.link import Link
from anyplan_protocol.problems import Tiles


def plain(problem):
    """A typed problem as the dict that a stranger's agent would send."""
    return to_builtins(problem, builtin_types=(bytes,))


def frame(body=None, **message):
    body = msgpack.packb(message) if body is None else body
    return len(body).to_bytes(4, "big") + body


EASY = plain(Tiles.random(3, 3, 3))
MEDIUM = plain(Tiles.random(5, 4, 4, "heavy"))  # many plans come soon, and the proof does not
HARD = plain(Tiles.random(1, 9, 9))  # no plan comes soon


def long_way(plan_bytes):
    """A problem that is small to send and to search, with a plan of about that many bytes."""
    rows = []
    for turn in range(plan_bytes // 5 // 1000):
        rows += ["." * 1000, ("#" * 999 + ".")[:: -1 if turn % 2 else 1]]
    return {"domain": "grid", "map": {"rows": rows[:-1]}, "start": [0, 0], "goal": [500, len(rows) - 2]}


class Agent:
    def __init__(self, stream, nursery, reads):
        self.stream, self.closed = stream, False
        self._received = []
        if reads:
            nursery.start_soon(self.read)

    async def read(self):
        buffer = bytearray()
        try:
            async for data in self.stream:
                buffer += data
                while len(buffer) >= 4 and len(buffer) >= (end := 4 + int.from_bytes(buffer[:4], "big")):
                    self._received.append(msgpack.unpackb(buffer[4:end]))
                    del buffer[:end]
        except (trio.ClosedResourceError, trio.BrokenResourceError):
            pass
        self.closed = True

    async def write(self, data):
        await self.stream.send_all(data)
        await trio.testing.wait_all_tasks_blocked()

    async def send(self, type, **fields):
        await self.write(frame(type=type, **fields))

    async def submit(self, problem, id=1, **options):
        await self.send("submit", id=id, problem=problem, **options)

    async def close(self):
        await self.stream.aclose()
        await trio.testing.wait_all_tasks_blocked()

    def take(self):
        """Every message since the last call."""
        received, self._received = self._received, []
        return received

    def answers(self):
        return [message for message in self.take() if message["type"] != "incumbent"]

    def answer(self):
        [only] = self.answers()
        return only

    def has(self, type):
        return any(message["type"] == type for message in self._received)


class NarrowLink(Link):
    """Writes at once, as a socket does, until `room` is used up. `writes` has the size of each such write."""

    can_send_at_once = True

    def __init__(self, stream, receiver):
        super().__init__(stream)
        self.room, self.writes, self._receiver = 1 << 30, [], receiver

    def send_at_once(self, data):
        if size := min(len(data), self.room):
            self.room -= size
            self.writes.append(size)
            self._receiver.put_data(data[:size])
        return size


class Bench:
    def __init__(self, nursery, **settings):
        self.server = Server(Settings(**{"workers": 0, "share_for_tables": 0, "seconds_on_the_loop": 0, **settings}))
        self._nursery = nursery
        nursery.start_soon(self.server.shared.alarms.run)
        nursery.start_soon(self.server.shared.admission.run)

    def connect(self, reads=True):
        """One that never `reads` has no buffer either, so the server's first write to it blocks."""
        to_server, to_agent = trio.testing.memory_stream_one_way_pair(), trio.testing.memory_stream_one_way_pair()
        if not reads:
            to_agent = trio.testing.lockstep_stream_one_way_pair()
        self._nursery.start_soon(self.server.serve, Link(trio.StapledStream(to_agent[0], to_server[1])), "test")
        return Agent(trio.StapledStream(to_server[0], to_agent[1]), self._nursery, reads)

    def connect_narrowly(self):
        """An agent and its NarrowLink. What the link has no room for waits until `link.is_open` is set."""
        to_server, to_agent = trio.testing.memory_stream_one_way_pair(), trio.testing.memory_stream_one_way_pair()
        link = NarrowLink(trio.StapledStream(to_agent[0], to_server[1]), to_agent[1])
        link.is_open, pump = trio.Event(), to_agent[0].send_all_hook

        async def pump_when_open():
            await link.is_open.wait()
            await pump()

        to_agent[0].send_all_hook = pump_when_open
        self._nursery.start_soon(self.server.serve, link, "test")
        return Agent(trio.StapledStream(to_server[0], to_agent[1]), self._nursery, reads=True), link

    async def slices(self, count=1):
        for _ in range(count):
            self.server.shared.workers.run_one()
        await trio.testing.wait_all_tasks_blocked()

    async def until(self, condition, batch=20):
        for _ in range(20_000):
            if condition():
                return
            await self.slices(batch)
        raise AssertionError("it never happened")

    async def until_idle(self):
        await self.until(lambda: not self.server.shared.workers.run_one())
        await trio.testing.wait_all_tasks_blocked()

    async def pass_ms(self, milliseconds):
        """Time goes on in steps, as if the loop were never late."""
        step = max(0.25, milliseconds / 400)
        for _ in range(round(milliseconds / step)):
            trio.lowlevel.current_clock().jump(step / 1000)
            await trio.testing.wait_all_tasks_blocked()
