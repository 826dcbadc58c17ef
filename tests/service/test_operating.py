"""The server as a process: starting, logging, stopping, and standing behind a proxy."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import AsyncExitStack, ExitStack, contextmanager
from pathlib import Path

import pytest
import trio

from anyplan.cli.main import main
from anyplan.kernel.machine import cores
from anyplan.service.settings import Settings
from anyplan.service.wire import listeners
from anyplan_protocol import ConnectionLost, PlannerError, connect
from anyplan_protocol._address import Address
from anyplan_protocol._spawn import local_server
from harness import EASY, HARD, MEDIUM

DEPLOY = Path(__file__).parents[2] / "deploy"
ACROSS = {"domain": "grid", "map": "hall", "start": [0, 0], "goal": [2, 0]}


@pytest.fixture
def hall(tmp_path):
    (tmp_path / "hall.map").write_text("type octile\nheight 1\nwidth 3\nmap\n...\n")
    return f"hall={tmp_path / 'hall.map'}"


def refusal(*flags):
    run = subprocess.run([sys.executable, "-m", "anyplan.cli.server", *flags], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (1, "", 1), run.stderr
    return run.stderr


@pytest.mark.parametrize(("number", "workers"), [(signal.SIGTERM, "2"), (signal.SIGINT, "0")])
async def test_a_signal_gives_each_search_its_result_and_exits_0(tmp_path, number, workers):
    with local_server("--unix", str(tmp_path / "s"), "--workers", workers) as server:
        async with (
            connect(server.address) as planner,
            planner.search(HARD, algorithm="astar") as hard,
            planner.search(MEDIUM, algorithm="rectangle") as medium,
        ):
            await anext(medium)
            server.process.send_signal(number)
            results = [await hard.wait(), await medium.wait()]
        assert [(each.status, each.reason) for each in results] == [("partial", "shutdown"), ("feasible", "shutdown")]
        assert server.process.wait() == 0
    assert not (tmp_path / "s").exists()


def test_a_port_in_use_is_named_in_one_line(address):
    assert f"cannot listen on {address}: Address already in use" in refusal("--port", address.split(":")[1])


def test_a_stale_socket_is_replaced_and_a_live_one_or_a_file_is_left_alone(tmp_path):
    path = str(tmp_path / "s")
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(path)
    with local_server("--unix", path):
        assert "in use by another server" in refusal("--unix", path)
        assert main(["stats", "--server", path]) == 0
    Path(path).write_text("precious")
    assert "is not a socket" in refusal("--unix", path)
    assert Path(path).read_text() == "precious"


@pytest.mark.parametrize(
    ("content", "words"), [("{", "line 1: not JSON"), ('{"rows": [".", ".."]}', "map.rows[1] has")]
)
def test_a_bad_map_file_is_named_in_one_line(tmp_path, content, words):
    (tmp_path / "m.json").write_text(content)
    line = refusal("--port", "0", "--map", f"m={tmp_path / 'm.json'}")
    assert "m.json" in line
    assert words in line


async def test_a_token_a_map_the_log_and_the_stats(tmp_path, hall, capfd):
    (tmp_path / "token").write_text("secret\r\n", encoding="utf-8-sig")
    flags = "--token-file", str(tmp_path / "token")
    with (tmp_path / "log").open("w") as log, local_server(*flags, "--map", hall, log=log) as server:
        with pytest.raises(PlannerError, match="token is wrong") as refused:
            async with connect(server.address, token="guess"):
                pass
        assert refused.value.code == "unauthorized"
        async with connect(server.address, token="secret") as planner:
            assert (await planner.solve(ACROSS)).cost == 2
            await planner.solve(HARD, deadline_ms=5)
            with pytest.raises(PlannerError):
                await planner.solve({"domain": "\x1b[31m\nINFO forged"})
        assert await trio.to_thread.run_sync(main, ["stats", "--server", server.address, "--json", *flags]) == 0
    stats = json.loads(capfd.readouterr().out)
    assert (stats["maps"], stats["results"]) == (1, {"finished": 1, "deadline": 1})
    assert stats["errors"] == {"unauthorized": 1, "bad_problem": 1}
    assert stats["lateness_ms"].keys() == {"p50", "p90", "p99", "max"}
    lines = (tmp_path / "log").read_text().splitlines()
    assert len(lines) == 4
    assert "status=optimal reason=finished cost=2 " in lines[1]
    assert all(line.isprintable() and "secret" not in line for line in lines)


async def test_a_log_that_nobody_reads_stops_nothing():
    with local_server(log=subprocess.PIPE) as server:
        async with connect(server.address) as planner:
            for _ in range(1000):  # far more than a pipe holds
                await planner.solve(EASY, max_expansions=0)
        server.process.terminate()
        assert server.process.wait() == 0


async def test_accepted_sockets_have_keep_alive_and_only_loopback_counts_as_local():
    async with listeners.listening(Address("127.0.0.1", 0)) as ([listener], address):
        async with await trio.open_tcp_stream(*address), await listener.accept() as stream:
            assert listeners.prepare(stream).startswith("127.0.0.1:")
            assert stream.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert listeners.is_local(listener)
    with trio.socket.socket() as unbound:
        assert not listeners.is_local(type("Listener", (), {"socket": unbound}))  # its address is 0.0.0.0


def test_the_load_benchmark_accounts_for_every_request(capfd):
    assert main(["load", "--agents", "5", "--seconds", "0.3", "--hog", "3", "--json"]) == 0
    figures = json.loads(capfd.readouterr().out)
    assert (figures["asked"], figures["answered"], figures["errors"]) == (15, 15, 0)


@contextmanager
def behind_haproxy(haproxy, one, two, config=DEPLOY / "haproxy.cfg"):
    """The address of a proxy in front of two servers, and the lines that it prints."""
    with socket.create_server(("127.0.0.1", 0)) as front:
        places = {"BIND": f"fd@{front.fileno()}", "SERVER_1": one.address, "SERVER_2": two.address}
        environment = os.environ | {f"ANYPLAN_{name}": place for name, place in places.items()}
        command = [haproxy, "-db", "-f", config]
        with subprocess.Popen(command, env=environment, pass_fds=[front.fileno()], stdout=subprocess.PIPE) as proxy:
            try:
                yield f"127.0.0.1:{front.getsockname()[1]}", proxy.stdout
            finally:
                proxy.kill()


async def test_a_health_check_is_no_failed_login_but_a_wrong_token_is(program, tmp_path):
    (tmp_path / "token").write_text("secret")
    show_checks = "    log stdout format raw daemon\n    option log-health-checks\n"
    (tmp_path / "haproxy.cfg").write_text((DEPLOY / "haproxy.cfg").read_text() + show_checks)
    with (
        (tmp_path / "log").open("w") as log,
        local_server("--token-file", str(tmp_path / "token"), log=log) as server,
        behind_haproxy(program("haproxy"), server, server, tmp_path / "haproxy.cfg") as (address, printed),
    ):
        assert b"succeeded" in next(line for line in printed if b"Health check" in line)
        with pytest.raises(PlannerError, match="token is wrong"):
            async with connect(address, token="guess"):
                pass
        async with connect(address, token="secret") as planner:
            assert (await planner.stats()).errors == {"unauthorized": 1}
    [line] = (tmp_path / "log").read_text().splitlines()
    assert "the token is wrong" in line


async def test_behind_haproxy_a_dead_servers_agents_reconnect_and_the_rest_notice_nothing(program, hall):
    with ExitStack() as processes:
        doomed, survivor = (processes.enter_context(local_server("--map", hall, "--workers", "1")) for _ in range(2))
        address, _ = processes.enter_context(behind_haproxy(program("haproxy"), doomed, survivor))

        async with AsyncExitStack() as connections:
            planners = [await connections.enter_async_context(connect(address)) for _ in range(6)]
            searches = [await connections.enter_async_context(each.search(HARD, memory_mb=9999)) for each in planners]
            assert [(await planner.stats()).running for planner in planners][-2:] == [3, 3]
            doomed.process.kill()
            doomed.process.wait()
            outcomes = []
            for planner, search in zip(planners, searches, strict=True):
                try:
                    assert (await planner.solve(ACROSS)).cost == 2
                    outcomes.append((await search.interrupt()).reason)
                except ConnectionLost:
                    async with connect(address) as again:
                        outcomes.append((await again.solve(ACROSS)).status)
            assert sorted(outcomes) == ["interrupt"] * 3 + ["optimal"] * 3


def test_the_manual_lists_every_limit_with_its_value():
    manual = (Path(__file__).parents[2] / "docs" / "operating.md").read_text()
    listed = {name: int(value) for name, value in re.findall(r"^\| `(\w+)` \| (\d+) \|", manual, re.MULTILINE)}
    assert listed | {"memory_bytes": 1} == Settings(memory_bytes=1).published_limits()


def test_the_systemd_unit_lets_the_journal_keep_a_busy_servers_log():
    unit = dict(re.findall(r"^(\w+)=(.*)", (DEPLOY / "anyplan.service").read_text(), re.MULTILINE))
    seconds = int(unit["LogRateLimitIntervalSec"].removesuffix("s"))
    assert seconds > 0, "systemd takes 0 to mean its default"
    assert int(unit["LogRateLimitBurst"]) / seconds >= 10_000  # a server keeps time up to about 1,000 requests a second


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "50000\n"}


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/a/b", {"a/b/cpu.max": "max 100000\n", "a/cpu.max": "300000 100000\n", "cpu.max": "500000 100000\n"}, 3),
        ("0::/", {"cpu.max": "250000 100000\n"}, 2),
        ("0::/", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/", {"cpu.max": "6400000 100000\n"}, 8),
        ("0::/", {"cpu.max": ""}, 8),
        ("2:cpu,cpuacct:/a/b\n0::/", version_1("cpu,cpuacct/a/b", -1) | version_1("cpu,cpuacct/a", 200000), 4),
        ("2:cpuacct,cpu:/docker/unseen", version_1("cpu", 100000), 2),
        ("2:cpuset:/a\n1:cpu:/", version_1("cpu", -1) | version_1("cpu/a", 50000), 8),
        ("", {}, 8),
    ],
)
def test_the_cores_obey_the_tightest_cgroups_quota(tmp_path, monkeypatch, groups, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(8), raising=False)
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{at}": files[at] for at in files}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores(tmp_path) == expected
