"""A value that msgpack cannot carry is refused by name, and costs the connection nothing."""

import re

import numpy as np
import pytest

from anyplan_protocol import InputError, connect, connect_blocking, framing
from anyplan_protocol.messages import Submit
from harness import EASY, HARD


def endless():
    items = []
    items.append(items)
    return items


VALUES = {
    "too large": (2**64, "an integer must be from"),
    "too small": (-(2**63) - 1, "an integer must be from"),
    "too long to print": (10**5000, "an integer must be from"),
    "too large a key": ({2**64: 1}, "an integer must be from"),
    "half a character": ("a\ud800", "is not valid Unicode"),
    "an object": (object(), "no value of the type object"),
    "a complex array": (np.array([1j]), "no value of the type complex"),
    "a view with gaps": (memoryview(b"abcd")[::2], "contiguous"),
    "endless": (endless(), "contains itself"),
}


@pytest.mark.parametrize("kind", VALUES)
def test_the_error_names_the_field_and_the_cause(kind):
    value, cause = VALUES[kind]
    for message, code, path in [
        (Submit(1, {"domain": "graph", "edges": [[0, 1], [1, value]]}), "bad_problem", "problem.edges[1][1]"),
        ({"type": "submit", "id": 1, "params": {"aspect": value}}, "bad_message", "params.aspect"),
    ]:
        with pytest.raises(InputError, match=f"^{re.escape(path)}.* cannot be sent: .*{cause}") as caught:
            framing.encode(message)
        assert caught.value.code == code


@pytest.mark.parametrize(("value", "released"), [(2**64, OverflowError), (object(), TypeError)])
def test_it_can_be_caught_as_in_the_release(value, released):
    with pytest.raises(released):
        framing.encode({"type": "stats", "id": value})


def test_a_message_too_long_for_its_header_is_refused(monkeypatch):
    monkeypatch.setattr(framing, "_LONGEST_BODY", 10)
    with pytest.raises(InputError, match="a frame holds at most 10"):
        framing.encode({"type": "stats", "id": 1})


def test_the_blocking_client_loses_nothing(address):
    with connect_blocking(address) as planner, planner.submit(HARD, max_expansions=5, keep=True) as search:
        with pytest.raises(InputError, match="max_expansions cannot be sent"):
            planner.solve(EASY, max_expansions=2**64)
        first = search.wait()
        with pytest.raises(InputError, match="max_expansions cannot be sent"):
            search.resume(max_expansions=2**64)
        assert search.result is first
        search.resume(max_expansions=5)
        assert search.wait().expanded > first.expanded


async def test_the_async_client_loses_nothing(address):
    async with connect(address) as planner, planner.search(EASY) as search:
        with pytest.raises(InputError, match=r"cells\[0\]\[2\] cannot be sent"):
            await planner.patch_map("floor", [(0, 0, 2**64)])
        assert (await search.wait()).status == "optimal"
