"""The blocking client, against a real server and against a socket that the test plays by hand."""

import socket
import threading

import pytest

import oracle
from anyplan_protocol import BlockingPlanner, ConnectionLost, InputError, PlannerError, connect_blocking
from anyplan_protocol._address import Address
from anyplan_protocol._clients import blocking
from anyplan_protocol._clients.pump import open_pump
from anyplan_protocol._spawn import local_server
from anyplan_protocol.problems import Grid, Map
from harness import EASY, HARD, MEDIUM, frame
from vectors import CONVERSATION, REPLIES


@pytest.fixture
def planner(address):
    with connect_blocking(address) as planner:
        yield planner


@pytest.fixture
def by_hand():
    """A planner and the server's end of its socket, which does only what the test does."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        pump = open_pump(Address(*listener.getsockname()))
        with BlockingPlanner(pump, None) as planner, listener.accept()[0] as peer:
            peer.settimeout(10)
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            yield planner, peer


def incumbent(cost):
    fields = {"plan": [1], "lower_bound": 0.0, "expanded": 1, "elapsed_ms": 1.0, "algorithm": "a"}
    return frame(type="incumbent", id=1, cost=cost, **fields)


def next_plan(search):
    while (plan := search.poll()) is None:
        assert search.result is None
    return plan


def test_it_solves_with_no_thread(planner):
    threads = threading.active_count()
    result = planner.solve(EASY)
    oracle.check(EASY, result, oracle.least_cost(EASY))
    assert result.status == "optimal"
    assert "rectangle" in planner.welcome.algorithms
    assert threading.active_count() == threads


def test_polling_gives_better_plans_and_an_interrupt_the_best(planner):
    search = planner.submit(MEDIUM, algorithm="rectangle")
    first = next_plan(search)
    oracle.check(MEDIUM, first)
    result = search.interrupt()
    assert result.reason == "interrupt" and result.cost <= first.cost
    assert search.result is result


def test_a_timeout_leaves_the_search_running_and_a_deadline_ends_it(planner):
    search = planner.submit(HARD)
    for timeout in (0, 0.001):
        with pytest.raises(TimeoutError):
            search.wait(timeout)
    assert planner.stats().running == 1
    with pytest.raises(InputError, match="deadline_ms"):
        search.set_deadline(-1)
    with pytest.raises(RuntimeError, match="still running"):
        search.resume()
    search.set_deadline(0)
    assert search.wait(float("inf")).reason == "deadline"


def test_waiting_for_one_search_serves_the_others(planner):
    other = planner.submit(EASY)
    while other.result is None:
        planner.solve(EASY)
    assert other.result.status == "optimal"


def test_leaving_a_block_interrupts_and_releases(planner):
    with planner.submit(HARD) as search:
        pass
    assert search.wait().reason == "interrupt"
    with planner.submit(HARD, keep=True, max_expansions=10) as search:
        assert search.wait().expanded == 10
        search.resume(max_expansions=5)
        assert search.result is None
        assert search.wait().expanded == 15
        assert planner.stats().kept == 1
    assert planner.stats().kept == 0


def test_a_refusal_is_raised_by_poll_and_the_connection_goes_on(planner):
    with pytest.raises(InputError, match="tiles must hold"):
        next_plan(planner.submit({**EASY, "width": 2}))
    with pytest.raises(InputError, match="did you mean 'deadline_ms'"):
        planner.solve(EASY, deadline=5)
    assert planner.solve(EASY).status == "optimal"


def test_a_map_larger_than_a_turn_is_kept_patched_and_dropped(planner):
    planner.put_map("plain", Map(width=2000, height=2000, cells=bytes(2000 * 2000)))
    assert planner.solve(Grid("plain", (0, 0), (3, 0))).cost == 3
    planner.patch_map("plain", [(1, y, 255) for y in range(2000)])
    assert planner.solve(Grid("plain", (0, 0), (3, 0))).status == "unsolvable"
    planner.drop_map("plain")
    with pytest.raises(InputError, match="plain"):
        planner.solve(Grid("plain", (0, 0), (3, 0)))


def test_nothing_blocks_while_the_server_reads_nothing(by_hand):
    planner, peer = by_hand
    cells = bytes(range(256)) * (1 << 17)  # 32 MiB, more than the sockets hold
    search = planner.submit({"cells": cells})
    search.set_deadline(2.5)
    assert [search.poll() for _ in range(100)] == [None] * 100
    expected = frame(type="submit", id=1, problem={"cells": cells}) + frame(type="deadline", id=1, deadline_ms=2.5)
    received = bytearray()
    while len(received) < len(expected):
        search.poll()
        received += peer.recv(1 << 20)
    arrived_whole = received == expected  # outside the assert, which would print a diff of it
    assert arrived_whole


def test_half_a_frame_does_not_block_and_a_plan_is_given_once(by_hand):
    planner, peer = by_hand
    search = planner.submit(EASY)
    peer.sendall(incumbent(9.0)[:-1])
    assert search.poll() is None
    peer.sendall(incumbent(9.0)[-1:] + incumbent(8.0))
    assert next_plan(search).cost == 8
    assert search.poll() is None and search.incumbent.cost == 8


def test_its_calls_write_the_vectors(by_hand):
    planner, peer = by_hand
    _, put, patch, submit, *_ = (vector.message for vector in CONVERSATION)
    replies = {vector.name: vector.frame for vector in REPLIES}
    peer.sendall(frame(type="ok", id=1))
    planner.put_map("hall", Map(**put["map"]))
    peer.sendall(frame(type="ok", id=2))
    planner.patch_map("hall", iter(patch["cells"]))
    with planner.submit(**{name: value for name, value in submit.items() if name not in ("type", "id")}) as search:
        search.set_deadline(12.5)
        peer.sendall(replies["feasible"])
        search.interrupt()
        search.resume(max_expansions=1000)
    peer.sendall(frame(type="ok", id=4))
    planner.drop_map("hall")
    peer.sendall(replies["stats"])
    assert planner.stats().running == 2
    planner.close()
    with peer.makefile("rb") as sent:
        assert sent.read() == b"".join(vector.frame for vector in CONVERSATION[1:])


@pytest.mark.parametrize(
    ("last_words", "cause"),
    [(b"", "lost the connection"), (frame(b"\xc1"), "no reply"), (frame(b"\x81\xa4type\xa1\xff"), "no reply")],
)
def test_a_lost_server_leaves_the_last_incumbent(by_hand, last_words, cause):
    planner, peer = by_hand
    search = planner.submit(EASY, keep=True)
    peer.sendall(incumbent(9.0) + last_words)
    peer.shutdown(socket.SHUT_WR)
    assert next_plan(search).cost == 9
    with pytest.raises(ConnectionLost, match=cause) as lost:
        next_plan(search)
    assert lost.value.incumbent is search.incumbent
    search.release()
    with pytest.raises(ConnectionLost):
        planner.stats()


def test_a_closed_connection_says_so(planner):
    search = planner.submit(HARD)
    planner.close()
    for call in (search.poll, search.wait, search.interrupt, planner.stats):
        with pytest.raises(ConnectionLost, match="closed"):
            call()


def test_an_absent_or_silent_server_is_named(monkeypatch):
    monkeypatch.setattr(blocking, "SECONDS_TO_CONNECT", 0.01)
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{bound.getsockname()[1]}"
        with pytest.raises(ConnectionLost, match=f"no anyplan server at {address} .Connection refused"):
            connect_blocking(address)
        bound.listen()
        with pytest.raises(ConnectionLost, match="does not answer"):
            connect_blocking(address)


def test_a_unix_socket_and_a_token(tmp_path):
    (tmp_path / "token").write_text("sesame")
    with local_server("--unix", str(tmp_path / "a.sock"), "--token-file", str(tmp_path / "token"), "--workers", "0"):
        with pytest.raises(PlannerError) as refusal:
            connect_blocking(tmp_path / "a.sock", token="barley")
        assert refusal.value.code == "unauthorized"
        with connect_blocking(tmp_path / "a.sock", token="sesame") as planner:
            assert planner.solve(EASY).status == "optimal"


def test_a_patch_need_not_wait_and_its_refusal_is_raised_once(by_hand):
    planner, peer = by_hand
    planner.patch_map("floor", [(9, 9, 254)], wait=False)
    search = planner.submit(EASY)  # the peer has said nothing
    peer.sendall(frame(type="error", id=1, code="bad_problem", message="off the map"))
    peer.sendall(frame(type="error", id=2, code="bad_problem", message="its own fault"))
    with pytest.raises(InputError, match=r"^its own fault"):
        search.wait(10)
    with pytest.raises(InputError, match="an earlier patch_map was refused: off the map"):
        planner.submit(EASY)
    assert planner.submit(EASY).result is None


def test_searches_see_the_patches_that_were_sent_before_them_without_waiting(planner):
    planner.put_map("gate", Map(rows=["..."]))
    searches = []
    for value in (254, 0) * 5:
        planner.patch_map("gate", [(1, 0, value)], wait=False)
        searches.append(planner.submit(Grid("gate", (0, 0), goal=(2, 0))))
    assert [search.wait().cost for search in searches] == [None, 2] * 5
    planner.patch_map("gate", [(3, 0, 254)], wait=False)
    with pytest.raises(InputError, match=r"earlier patch_map .* off the map"):
        planner.solve(EASY)
    planner.drop_map("gate")
