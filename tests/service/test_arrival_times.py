"""A deadline counts the time for which a request waited to be read."""

import sys
import time

import pytest
import trio

from anyplan.service.wire.link import SocketLink

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux stamps TCP's arrivals")


@pytest.fixture
async def ends():
    [listener] = await trio.open_tcp_listeners(0, host="127.0.0.1")
    async with listener, await trio.open_tcp_stream(*listener.socket.getsockname()) as agent:
        link = SocketLink(await listener.accept())
        await trio.sleep(0.05)  # Linux begins to stamp a moment after it is asked to
        yield agent, link
        await link.aclose()


async def test_bytes_count_from_their_arrival_however_long_they_waited(ends):
    agent, link = ends
    await agent.send_all(b"late")
    time.sleep(0.3)  # noqa: ASYNC251, RUF100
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
