"""`anyplan-agent`."""

import argparse
import json
import math
import sys
from contextlib import ExitStack
from dataclasses import asdict

import anyio

from anyplan_agents import platform, traffic
from anyplan_agents._terminal import live_view, show_nothing
from anyplan_agents._trip import Trip
from anyplan_protocol import ConnectionLost, PlannerError, connect
from anyplan_protocol._spawn import local_server
from anyplan_protocol.formats._text import read_text

AGENTS = {"traffic": traffic.drive, "platform": platform.drive}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("anyplan-agent", description="Runs an example agent in its simulator.")
    parser.add_argument("agent", choices=AGENTS)
    parser.add_argument("--server", metavar="HOST:PORT", help="or a Unix socket (default: start a server)")
    parser.add_argument("--token-file", metavar="FILE", help="holds the server's token, if it has one")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="picks the world (default 0)")
    parser.add_argument("--deadline-ms", type=float, default=50, metavar="N", help="for each plan (default 50)")
    parser.add_argument("--fast", action="store_true", help="no display, and no pacing")
    parser.add_argument("--json", action="store_true", help="print the outcome as one JSON object")
    flags = parser.parse_args(arguments)
    if not 0 <= flags.deadline_ms < math.inf:
        parser.error("--deadline-ms must be 0 or more")
    try:
        trip = anyio.run(_run, flags, backend="trio")
    except* (ConnectionLost, PlannerError, ValueError) as errors:
        error = errors.exceptions[0]
        if flags.json:
            print(json.dumps({"type": "error", "code": getattr(error, "code", "connection"), "message": str(error)}))
        sys.exit(f"anyplan-agent: {error}")
    except* KeyboardInterrupt:
        sys.exit(130)
    print(json.dumps(asdict(trip)) if flags.json else describe(trip))
    return 0 if trip.reached else 1


def describe(trip: Trip) -> str:
    return (
        f"{'reached' if trip.reached else 'did not reach'} the goal in {trip.steps} steps, with {trip.collisions}"
        f" collisions; {trip.plans_asked} plans asked for, {trip.deadlines_missed} deadlines missed"
    )


async def _run(flags: argparse.Namespace) -> Trip:
    with ExitStack() as stack:
        address = flags.server or stack.enter_context(local_server()).address
        async with connect(address, token=flags.token_file and read_text(flags.token_file).strip()) as planner:
            show = show_nothing if flags.fast else stack.enter_context(live_view())
            return await AGENTS[flags.agent](planner, flags.seed, flags.deadline_ms, show)
