"""`anyplan bench` from end to end: on its own cluster and on another, killed, and with runs that fail."""

import json
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import distributed
import pandas
import pytest

from anyplan.algorithms.registry import ALGORITHMS
from anyplan.bench.paper import contenders, runner, scales, store
from anyplan.bench.paper.records import Instance, Trial
from anyplan.bench.suites import PAPER, domain_of
from anyplan.cli.main import main

BIN = Path(sys.executable).parent
# Each run notes its seed and process in the file `began`, and then waits while there is a file for its seed.
DOMAIN = """
import os, pathlib, signal, time

HERE = pathlib.Path(__file__).parent

class Ladder:
    start = 0

    def __init__(self, fault=None):
        self.fault = fault

    @classmethod
    def random(cls, seed):
        with (HERE / "began").open("a") as log:
            print(seed, os.getppid(), file=log)
        while (HERE / f"hold {seed}").exists():
            time.sleep(0.01)
        return cls()

    def successors(self, rung):
        print("a domain may print")
        if rung == 2 and self.fault:
            {"kill": lambda: os.kill(os.getpid(), signal.SIGKILL), "hang": lambda: time.sleep(999),
             "memory": lambda: bytes(1 << 60), "raise": lambda: 1 / 0}[self.fault]()
        return [("up", rung + 1, 1)] + [("leap", 5, 50)] * (rung == 0)

    def is_goal(self, rung):
        return rung == 5
"""
LADDER = ["--out", "out", "--domain", "ladder.py", "--algorithms", "astar", "--seconds", "60"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("ladder.py").write_text(DOMAIN)
    yield
    sys.modules.pop("ladder", None)


def stored():
    return [json.loads(line) for line in Path("out/runs.jsonl").read_text().splitlines()]


def began():
    lines = Path("began").read_text().splitlines() if Path("began").exists() else []
    return [tuple(map(int, line.split())) for line in lines]


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")


def started(stack, *command):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a child would inherit its being ignored
    process = stack.enter_context(subprocess.Popen([BIN / command[0], *command[1:]], stderr=subprocess.DEVNULL))
    signal.signal(signal.SIGINT, handler)
    stack.callback(process.kill)
    return process


def test_the_quick_campaign_has_every_domain_and_every_kind_of_figure(capfd):
    assert main(["bench", "--quick", "--out", "out", "--instances", "1", "--seconds", "0.01", "--json"]) == 0
    runs = pandas.read_json("out/runs.jsonl", lines=True)
    assert json.loads(capfd.readouterr().out) == {"report": "out/index.html", "runs": len(runs), "crashed": 0}
    assert set(runs.label) == {each.label for each in contenders.by_default()} >= contenders.KNOWN.keys()
    assert set(runs.seed) == {0} and runs.machine.all() and set(runs.heuristic) == {"paper"}
    assert all(time <= 0.01 for found in runs.incumbents for time, _, _ in found)
    page = Path("out/index.html").read_text()
    figures = re.findall(r'<img src="([^"]+)"', page)
    for kind in ("anytime", "depth-first", "bead"):
        shown = {domain_of(name.removeprefix(f"figures/{kind}-")) for name in figures if f"/{kind}-" in name}
        assert shown >= {"tiles", "blocks", "pancake", "vacuum", "grid", "platform", "traffic"}
    assert "figures/cups.png" in figures and all(Path("out", name).stat().st_size > 5000 for name in figures)
    assert "tiles15 uses generated instances" in page and "auto (ours)" in page
    assert "This campaign is too small to rank algorithms" in page
    assert "http" not in page and "<script" not in page


def test_the_papers_protocol_says_how_long_it_will_take(capfd):
    assert main(["bench", "--paper", "--out", "out", "--dry-run", "--workers", "2", "--json"]) == 0
    said = capfd.readouterr()
    runs = len(scales.FULL.suites) * 100 * len(contenders.by_default())
    assert json.loads(said.out) == {"runs": runs, "to_do": runs, "workers": 2, "most_seconds": runs * 300 / 2}
    assert len(PAPER) == 32 and "days" in said.err and not Path("out").exists()


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_campaign_loses_no_run_and_repeats_none(blow):
    Path("hold 3").touch()
    flags = ["bench", *LADDER, "--instances", "6", "--workers", "1"]
    with ExitStack() as stack:
        campaign = started(stack, "anyplan", *flags)
        wait_until(lambda: len(began()) == 4 and len(stored()) == 3)
        assert main(flags) == 1  # one campaign to a folder
        campaign.send_signal(blow)
        assert campaign.wait(60) == {signal.SIGKILL: -9, signal.SIGINT: 130}[blow]
    Path("hold 3").unlink()
    before = stored()
    with Path("out/runs.jsonl").open("a") as file:
        file.write('{"format":1,"suite":"lad')
    assert main(flags) == main(flags) == 0
    assert stored()[:3] == before and [(run["seed"], run["cost"]) for run in stored()] == [(n, 5) for n in range(6)]
    assert [seed for seed, _ in began()] == [0, 1, 2, 3, 3, 4, 5]


def test_on_a_real_cluster_a_killed_workers_run_goes_to_the_other():
    Path("hold 2").touch()
    with ExitStack() as stack:
        loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
        started(stack, "dask", "scheduler", *loopback, "--port", "0", "--scheduler-file", "scheduler.json")
        worker = ["dask", "worker", *loopback, "--scheduler-file", "scheduler.json", "--nthreads", "1", "--no-nanny"]
        workers = {process.pid: process for process in (started(stack, *worker) for _ in range(2))}
        with distributed.Client(scheduler_file="scheduler.json", set_as_default=False, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        campaign = started(stack, "anyplan", "bench", *LADDER, "--instances", "8", "--scheduler", address)
        wait_until(lambda: 2 in dict(began()))
        victim = workers.pop(dict(began())[2])
        victim.kill()
        victim.wait()
        Path("hold 2").unlink()
        assert campaign.wait(120) == 0
    assert sorted((run["seed"], run["status"]) for run in stored()) == [(seed, "optimal") for seed in range(8)]
    assert [pid for seed, pid in began() if seed == 2] == [victim.pid, *workers]


def test_a_run_that_fails_is_stored_as_that_with_its_incumbents(capfd):
    faults = ["kill", "raise", "memory", None]
    for fault in faults:
        Path(f"{fault}.json").write_text(json.dumps({"domain": "ladder", "fault": fault}))
    flags = ["bench", *LADDER, "--workers", "1", "--problems", *(f"{fault}.json" for fault in faults)]
    assert main(flags) == 0
    runs = stored()
    outcomes = [("crashed", 50), ("crashed", 50), ("memory", 50), ("finished", 5)]
    assert [(run["outcome"], run["incumbents"][-1][1]) for run in runs] == outcomes
    assert "signal 9" in runs[0]["error"] and "ZeroDivisionError" in runs[1]["error"]
    assert "2 runs crashed" in capfd.readouterr().err and "ZeroDivisionError" in Path("out/index.html").read_text()
    assert main([*flags, "--retry-crashed"]) == 0
    assert (len(stored()), len(store.read_runs(Path("out")))) == (6, 4)


def test_no_run_begins_once_a_campaign_is_stopping():
    ladder = Instance("ladder", "ladder", "", "", seed=0, module="ladder.py")
    runner.stop_children()
    with pytest.raises(RuntimeError, match="has stopped"):
        runner.run_trial(Trial(ladder, "", "astar", {}, 9, 100))
    assert began() == []


def test_a_run_that_hangs_is_killed_and_one_at_its_memory_limit_keeps_its_plan(monkeypatch):
    runner.allow_children()
    try:
        full = runner.run_trial(Trial(Instance("tiles24-unit", "tiles", "", "", seed=0), "", "rectangle", {}, 600, 8))
        monkeypatch.setattr(runner, "GRACE_SECONDS", 0.1)
        ladder = Instance("ladder", "ladder", "", "", problem={"fault": "hang"}, module="ladder.py")
        hung = runner.run_trial(Trial(ladder, "", "astar", {}, 0.5, 100))
    finally:
        runner.stop_children()
    assert (full.outcome, full.status, full.cost) == ("memory", "feasible", full.incumbents[-1][1])
    assert (hung.outcome, hung.error) == ("crashed", "it hung, and was killed")


def test_public_instances_come_from_the_files_named():
    Path("korf.txt").write_text("1  1 0 2 3 4 5 6 7 8 9 10 11 12 13 14 15  1\n")
    scenarios = Path(__file__).parents[2] / "examples" / "rooms.map.scen"
    flags = ["--domains", "tiles15-unit", "grid-rooms", "--algorithms", "astar", "--instances", "2"]
    assert main(["bench", "--out", "out", "--korf", "korf.txt", "--movingai", str(scenarios), *flags]) == 0
    runs = sorted((run["source"], round(run["cost"], 2), run["optimum"]) for run in stored())
    longest = sorted(round(float(line.split()[-1]), 2) for line in scenarios.read_text().splitlines()[1:])[-2:]
    assert runs == [("korf.txt", 1, 1), *(("rooms.map.scen", length, None) for length in longest)]
    assert "uses generated" not in Path("out/index.html").read_text()


def test_a_newly_registered_algorithm_joins_every_campaign(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "novel", ALGORITHMS["gbfs"])
    assert contenders.by_default()[-1].label == "novel"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--domains", "tile5"], "suite 'tile5'"),
        (["--algorithms", "rectangel"], "'rectangle'"),
        (["--algorithms", "rectangle:aspect"], "rectangle:aspect=50"),
        (["--algorithms", "rectangle:aspect=0"], "aspect"),
        (["--domain", "tiles"], "picked with --domains"),
        (["--korf", "ladder.py"], "ladder.py, line 2: expected the tiles"),
        (["--movingai", "absent.map"], "absent.map.scen"),
        (["--report-only"], "runs.jsonl"),
        (["--out", "ladder.py"], "ladder.py: File exists"),
    ],
)
def test_bad_input_gets_a_line_before_anything_runs(flags, words, capfd):
    assert main(["bench", "--out", "out", *flags]) != 0
    assert words in capfd.readouterr().err and not Path("out").exists()
