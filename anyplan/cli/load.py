"""`anyplan load`."""

import argparse

from anyplan.bench import fleet, memory
from anyplan.cli.arguments import bounded
from anyplan.cli.output import Output
from anyplan_protocol._spawn import local_server

SUMMARY = "start a server on loopback, put it under load for a bounded time, and report how it held up"


def add_flags(flags: argparse.ArgumentParser) -> None:
    add = flags.add_argument
    add(
        "scenario",
        nargs="?",
        choices=["deadlines", "budget", "soak"],
        default="deadlines",
        help="deadlines: a fleet's lateness (default); budget: resident memory under a budget of 200 MiB;"
        " soak: resident memory over 100,000 searches and 1,000 dropped connections",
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
    server_flags += ["--memory-mb", str(memory.BUDGET_MB)] * (flags.scenario == "budget")
    with local_server(*server_flags) as server:
        if flags.scenario == "deadlines":
            figures = fleet.run(server.address, flags.agents, flags.rate, flags.deadline_ms, flags.seconds, flags.hog)
        else:
            figures = (memory.fill_budget if flags.scenario == "budget" else memory.soak)(server.address)
    for name, value in figures.items():
        output.say(f"{name.replace('_', ' '):32}{value:g}")
    output.data(figures)
    return 0
