"""`anyplan load`."""

import argparse
import time
from collections.abc import Mapping

from anyplan.bench.load import memory, memory_cases, stall_cases, steady
from anyplan.bench.load.case import Case, Figures, run_case
from anyplan.cli.arguments import bounded
from anyplan.cli.output import Output
from anyplan_protocol import InputError
from anyplan_protocol._errors import unknown
from anyplan_protocol._spawn import local_server

SUMMARY = "start a server on loopback, put it under load for a bounded time, and report how it held up"
_CASES = {"memory": memory_cases.CASES, "stalls": stall_cases.CASES}
_VERDICTS: dict[object, str] = {True: "ok", False: "FAILED", None: "skipped"}


def add_flags(flags: argparse.ArgumentParser) -> None:
    add = flags.add_argument
    add(
        "scenario",
        nargs="?",
        choices=["deadlines", "budget", "soak", *_CASES],
        default="deadlines",
        help="deadlines: the lateness that agents see (default); budget: resident memory under a budget of 200 MiB;"
        " soak: resident memory over 100,000 searches and 1,000 dropped connections;"
        " memory: peak resident memory in cases that press on the budget;"
        " stalls: the lateness of a 10 ms deadline in cases that give the planner much to do at once",
    )
    add(
        "--case",
        action="append",
        default=[],
        metavar="NAME",
        help="run only this case; may be repeated. "
        + "; ".join(f"{scenario} has {', '.join(cases)}" for scenario, cases in _CASES.items()),
    )
    add("--agents", type=bounded(int, 1, 4000), default=100, metavar="N", help="each on a connection (default 100)")
    add("--rate", type=bounded(float, 0.1, 1000), default=10, metavar="HZ", help="for each agent (default 10)")
    add("--deadline-ms", type=bounded(float, 1, 10_000), default=50, metavar="N", help="default 50")
    add("--seconds", type=bounded(float, 0.1, 3600), default=20, metavar="S", help="default 20")
    add(
        "--hog",
        type=bounded(int, 0, 4000),
        default=200,
        metavar="N",
        help="endless searches on one more connection, which reads nothing (default 200)",
    )
    add("--workers", type=bounded(int, 0, 1024), metavar="N", help="the server's (default: its own)")


def run(flags: argparse.Namespace, output: Output) -> int:
    server_flags = [] if flags.workers is None else ["--workers", str(flags.workers)]
    if flags.scenario in _CASES:
        return _run_cases(_chosen(flags.scenario, flags.case), server_flags, output)
    if flags.case:
        raise InputError("bad_message", f"--case is for {' and '.join(_CASES)}; {flags.scenario} has no cases")
    server_flags += ["--memory-mb", str(memory.BUDGET_MB)] * (flags.scenario == "budget")
    with local_server(*server_flags) as server:
        if flags.scenario == "deadlines":
            figures = steady.run(server.address, flags.agents, flags.rate, flags.deadline_ms, flags.seconds, flags.hog)
        else:
            figures = (memory.fill_budget if flags.scenario == "budget" else memory.soak)(server.address)
    _say_figures(figures, output)
    output.data(figures)
    return 0


def _chosen(scenario: str, names: list[str]) -> dict[str, Case]:
    cases = _CASES[scenario]
    for name in names:
        if name not in cases:
            raise InputError("bad_message", f"{scenario}: {unknown('case', name, cases)}")
    return {name: cases[name] for name in names or cases}


def _run_cases(cases: dict[str, Case], server_flags: list[str], output: Output) -> int:
    outcomes: dict[str, Figures] = {}
    for name, case in cases.items():
        began = time.monotonic()
        figures = outcomes[name] = run_case(case, server_flags) | {"seconds": round(time.monotonic() - began, 1)}
        output.say(f"{name}: {_VERDICTS[figures['ok']]}")
        _say_figures({label: value for label, value in figures.items() if label != "ok"}, output, indent="  ")
    output.data(outcomes)
    return int(any(figures["ok"] is False for figures in outcomes.values()))


def _say_figures(figures: Mapping[str, object], output: Output, indent: str = "") -> None:
    for name, value in figures.items():
        if isinstance(value, bool):
            value = "yes" if value else "no"
        output.say(f"{indent}{name.replace('_', ' '):32}{value if isinstance(value, str) else format(value, 'g')}")
