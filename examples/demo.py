"""`make demo`: a real server, a robot's route, a deadline, an interrupt, and an agent."""

import subprocess
import sys
from pathlib import Path

import trio

from anyplan_protocol import Incumbent, Planner, Result, connect, local_server
from anyplan_protocol.formats import read_ros_map
from anyplan_protocol.problems import Grid, Tiles


def show(found: Incumbent | Result) -> None:
    ending = f"   {found.status}, by {found.reason}" if isinstance(found, Result) else ""
    print(f"   {found.elapsed_ms:7.1f} ms   cost {found.cost:5g}   no plan below {found.lower_bound:g}{ending}")


async def cross_the_office(planner: Planner) -> None:
    print("\n1. A robot with a radius of 0.3 m crosses an office, from a ROS map. It has 50 ms to plan.")
    await planner.put_map("office", read_ros_map(Path(__file__).with_name("office.yaml")))
    problem = Grid("office", start=(-3.5, -2.0), goal=(4.0, -1.5), units="metres", radius=0.3, clearance=0.3)
    result = await planner.solve(problem, deadline_ms=50)
    show(result)
    print("   Its waypoints, in metres:")
    for x, y in result.path or []:
        print(f"   {x:7.2f} {y:7.2f}")


async def meet_a_deadline(planner: Planner) -> None:
    print("\n2. A 35-puzzle, with a deadline of 2 seconds. Its plan improves until then.")
    last_shown = 0.0
    async with planner.search(Tiles.random(seed=1, width=6, height=6), deadline_ms=2000) as search:
        async for incumbent in search:
            if incumbent.elapsed_ms > 1.2 * last_shown:
                last_shown = incumbent.elapsed_ms
                show(incumbent)
        show(await search.wait())


async def interrupt(planner: Planner) -> None:
    print("\n3. A 24-puzzle with heavy tiles, and no deadline. The agent interrupts it when it must act.")
    async with planner.search(Tiles.random(seed=2, width=5, height=5, cost="heavy")) as search:
        await trio.sleep(0.3)
        asked = trio.current_time()
        result = await search.interrupt()
        waited = trio.current_time() - asked
    show(result)
    print(f"   The answer came {1000 * waited:.2f} ms after the interrupt.")


async def ask_for_plans(address: str) -> None:
    async with connect(address) as planner:
        await cross_the_office(planner)
        await meet_a_deadline(planner)
        await interrupt(planner)


def main() -> int:
    with local_server() as server:
        print(f"anyplan-server is listening on {server.address}")
        trio.run(ask_for_plans, server.address)
        print("\n4. The traffic agent crosses a field of moving obstacles, and plans again as it goes.", flush=True)
        agent = [str(Path(sys.executable).with_name("anyplan-agent")), "traffic", "--server", server.address]
        return subprocess.call(agent if sys.stderr.isatty() else [*agent, "--fast"])


if __name__ == "__main__":
    sys.exit(main())
