"""The margin follows the loop's lag, and a deadline counts the time for which a request waited to be read."""

import sys
import time

import pytest
import trio

from anyplan.service.scheduling.punctuality import LEAST_MARGIN, MOST_MARGIN, Punctuality
from anyplan.service.wire.link import SocketLink


def lagging(lag, answers):
    punctuality = Punctuality()
    for answer in range(answers):
        punctuality.note_answer(planned=answer / 1000 - lag, deadline=answer / 1000 + 0.001, now=answer / 1000)
    return punctuality


def test_it_grows_under_lag_and_shrinks_when_that_ends():
    punctuality = lagging(0.004, 100)
    assert 0.004 < punctuality.margin(0.1) < 0.008
    assert punctuality.margin(20) == Punctuality().margin(0) == LEAST_MARGIN


def test_a_long_stall_does_not_give_away_everyones_time():
    assert lagging(5, 100).margin(0.1) == MOST_MARGIN
    assert lagging(5, 100).answer_time(arrived=0.1, deadline=0.104, now=0.1) == pytest.approx(0.102)


def test_lateness_is_negative_when_early():
    assert Punctuality().lateness_ms() == {}
    assert lagging(0.004, 10).lateness_ms() == {"p50": -1, "p90": -1, "p99": -1, "max": -1}


@pytest.fixture
async def ends():
    if sys.platform != "linux":
        pytest.skip("only Linux stamps TCP's arrivals")
    [listener] = await trio.open_tcp_listeners(0, host="127.0.0.1")
    async with listener, await trio.open_tcp_stream(*listener.socket.getsockname()) as agent:
        link = SocketLink(await listener.accept())
        await trio.sleep(0.05)  # Linux begins to stamp a moment after it is asked to
        yield agent, link
        await link.aclose()


async def test_bytes_count_from_their_arrival_however_long_they_waited(ends):
    agent, link = ends
    await agent.send_all(b"late")
    time.sleep(0.3)
    data, first, last = link.receive_at_once()
    assert (data, first) == (b"late", last)
    assert trio.current_time() - last >= 0.29


async def test_bytes_that_came_while_the_reader_was_busy_count_from_its_last_read(ends):
    agent, link = ends
    before = trio.current_time()
    assert link.receive_at_once()[0] is None
    after = trio.current_time()
    await trio.sleep(0.02)
    await agent.send_all(b"two")
    data, first, last = await link.receive()
    assert data == b"two"
    assert before <= first <= after < last
