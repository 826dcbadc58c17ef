"""A state machine drives a server with every request, slow readers and disconnects, under a small budget."""

import contextlib
import queue
import threading
from collections import Counter
from functools import partial

import pytest
import trio
import trio.testing
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol.problems import Graph, Tiles
from harness import EASY, HARD, MEDIUM, Bench, frame, long_way, plain

BUDGET = 12 * MEGABYTE
SMALL = plain(Tiles.random(1, 2, 2))
agents, ids, names = st.integers(0, 2), st.integers(0, 5), st.sampled_from("abc")
problems = st.sampled_from([EASY, MEDIUM, HARD, long_way(300_000), plain(Graph.random(1, 40)), {"domain": "gird"}])
on_maps = st.builds(
    lambda name, radius, far: {"domain": "grid", "map": name, "start": [0, 0], "goal": [far, far], "radius": radius},
    names,
    st.sampled_from([0, 2, 3]),
    st.sampled_from([5, 299]),
)
limits = {"deadline_ms": st.sampled_from([0, 2, 50]), "max_expansions": st.sampled_from([0, 30, 5000])}
options = limits | {
    "algorithm": st.sampled_from(["astar", "rectangle", "arastar"]),
    "memory_mb": st.sampled_from([0.1, 2]),
    "keep": st.booleans(),
    "stream": st.booleans(),
}


class Client:
    def __init__(self, bench, reads):
        self.agent, self.reads, self.owed = bench.connect(reads), reads, Counter()

    def take_answers(self):
        for answer in self.agent.answers():
            assert answer.get("code") != "internal"
            self.owed[answer["id"]] -= 1
            assert self.owed[answer["id"]] >= 0


class Machine(RuleBasedStateMachine):
    """Hypothesis cannot wait, so the server has a thread of its own, which runs only while a rule waits for it."""

    def __init__(self):
        super().__init__()
        self.calls, self.outcomes = queue.Queue(), queue.Queue()
        self.thread = threading.Thread(target=partial(trio.run, self.serve, clock=trio.testing.MockClock()))
        self.thread.start()

    async def serve(self):
        async with trio.open_nursery() as self.nursery:
            self.bench = Bench(self.nursery, memory_bytes=BUDGET, share_for_tables=0.25)
            self.clients = [Client(self.bench, reads=index > 0) for index in range(3)]
            self.bystander = self.bench.connect()
            while call := self.calls.get():
                try:
                    await call()
                    await trio.testing.wait_all_tasks_blocked()
                    self.outcomes.put(None)
                except Exception as error:
                    self.outcomes.put(error)
            self.nursery.cancel_scope.cancel()

    def do(self, function, *arguments, **keywords):
        self.calls.put(partial(function, *arguments, **keywords))
        if error := self.outcomes.get(timeout=120):
            raise error

    def send(self, agent, type, id, is_answered=True, times=1, **fields):
        async def send():
            self.clients[agent].owed.update(range(id, id + times) if is_answered else ())
            await self.clients[agent].agent.write(b"".join(frame(type=type, id=id + n, **fields) for n in range(times)))

        self.do(send)

    @rule(
        agent=agents,
        id=ids,
        problem=problems | on_maps,
        options=st.fixed_dictionaries({}, optional=options),
        times=st.sampled_from([1, 1, 12]),
    )
    def submit(self, agent, id, problem, options, times):
        self.send(agent, "submit", id, problem=problem, times=times, **options)

    @rule(agent=agents, id=ids, limits=st.fixed_dictionaries({}, optional=limits))
    def resume(self, agent, id, limits):
        self.send(agent, "resume", id, **limits)

    @rule(agent=agents, id=ids, type=st.sampled_from(["interrupt", "release", "deadline"]))
    def end(self, agent, id, type):
        self.send(agent, type, id, is_answered=False, **({"deadline_ms": 1} if type == "deadline" else {}))

    @rule(agent=agents, name=names, side=st.sampled_from([300, 1500, 2300]))
    def put_map(self, agent, name, side):
        self.send(agent, "put_map", 90, name=name, map={"width": side, "height": side, "cells": bytes(side * side)})

    @rule(agent=agents, name=names, x=st.sampled_from([9, 200, 5000]), value=st.sampled_from([0, 254]))
    def patch_map(self, agent, name, x, value):
        self.send(agent, "patch_map", 91, name=name, cells=[[x, 20, value]])

    @rule(agent=agents, name=names)
    def drop_map(self, agent, name):
        self.send(agent, "drop_map", 92, name=name)

    @rule(agent=agents)
    def stats(self, agent):
        self.send(agent, "stats", 93)

    @rule(count=st.sampled_from([5, 300]), milliseconds=st.sampled_from([0, 3]))
    def work(self, count, milliseconds):
        async def work():
            await self.bench.slices(count)
            await self.bench.pass_ms(milliseconds)

        self.do(work)

    @rule(agent=agents, reads=st.booleans())
    def reconnect(self, agent, reads):
        async def reconnect():
            await self.clients[agent].agent.close()
            self.clients[agent] = Client(self.bench, reads)

        self.do(reconnect)

    @rule(agent=agents)
    def begin_to_read(self, agent):
        async def begin():
            if not self.clients[agent].reads:
                self.clients[agent].reads = True
                self.nursery.start_soon(self.clients[agent].agent.read)

        self.do(begin)

    @invariant()
    def promises_hold(self):
        async def check():
            await trio.testing.wait_all_tasks_blocked()
            assert self.bench.server.shared.budget.held <= BUDGET
            for client in self.clients:
                client.take_answers()
            await self.bystander.submit(SMALL, algorithm="astar")
            await self.bench.until(lambda: self.bystander.has("result"), batch=2)
            assert self.bystander.answer()["status"] == "optimal"

        self.do(check)

    def teardown(self):
        async def wind_up():
            for client in self.clients:
                await client.agent.write(b"".join(frame(type="release", id=id) for id in range(20)))
            await self.bench.until_idle()
            for client in self.clients:
                client.take_answers()
                assert not +client.owed
                await client.agent.close()
            await self.bystander.write(b"".join(frame(type="drop_map", id=0, name=name) for name in "abc"))
            await self.bench.until_idle()
            stats = self.bench.server.shared.stats(0)
            assert (stats.memory_bytes - stats.table_bytes, stats.running, stats.kept) == (0, 0, 0)

        with contextlib.ExitStack() as stack:
            stack.callback(self.thread.join)
            stack.callback(self.calls.put, None)
            for agent in range(3):
                self.begin_to_read(agent)
            self.do(wind_up)


@pytest.mark.usefixtures("short_slices")
def test_each_request_has_one_answer_the_budget_holds_and_a_small_search_succeeds():
    run_state_machine_as_test(Machine, settings=settings(max_examples=40, stateful_step_count=30))
