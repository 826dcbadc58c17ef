"""The token."""

import pytest

from harness import EASY, frame


async def test_the_right_token_opens_the_connection(bench):
    bench = bench(token="sésame")
    agent = bench.connect()
    await agent.write(frame(type="hello", version=1, token="sésame") + frame(type="submit", id=1, problem=EASY))
    await bench.until_idle()
    assert [each["type"] for each in agent.answers()] == ["welcome", "result"]


@pytest.mark.parametrize(
    "data",
    [
        frame(type="hello", version=1),
        frame(type="hello", version=1, token="sesame"),
        frame(type="hello", version=1, token=5),
        frame(type="submit", id=1, problem=EASY),
        frame(type="stats", id=1),
        frame(b"\xc1"),
        (5000).to_bytes(4, "big"),
    ],
    ids=range(7),
)
async def test_anything_else_closes_it(bench, data):
    bench = bench(token="sésame")
    agent = bench.connect()
    await agent.write(data + frame(type="hello", version=1, token="sésame"))
    error = agent.answer()
    assert (error["code"], agent.closed) == ("unauthorized", True)
    assert "sésame" not in error["message"]


async def test_a_peer_has_only_a_short_time_to_say_hello(bench, mock_clock):
    bench = bench(token="sésame")
    silent, greeted = bench.connect(), bench.connect()
    await greeted.send("hello", version=1, token="sésame")
    await bench.pass_ms(5100)
    assert (silent.answer()["code"], silent.closed, greeted.closed) == ("unauthorized", True, False)
