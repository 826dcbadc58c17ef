"""What `anyplan solve` prints about one search."""

import json
from typing import Any

import msgspec

from anyplan.cli.output import Output
from anyplan.cli.solve.metres import MetricQuery
from anyplan_protocol import Incumbent, Result

_ACTIONS_SHOWN, _WAYPOINTS_SHOWN = 200, 12


def show_incumbent(found: Incumbent, output: Output) -> None:
    output.say(
        f"{found.elapsed_ms:10.1f} ms   cost {found.cost:<12.8g} bound {found.lower_bound:<12.8g}"
        f" {found.expanded:>12,} expanded   {found.algorithm}"
    )


def show_result(result: Result, metric: MetricQuery | None, output: Output) -> None:
    output.say(
        f"{outcome(result)}; {result.expanded:,} expanded in {result.elapsed_ms:.1f} ms; reason: {result.reason}"
    )
    if metric is None:
        if result.plan is not None and not output.json:
            output.say(f"plan of {len(result.plan):,} actions: {brief(result.plan)}")
        output.data(result)
        return
    measures = metric.measure(result.plan)
    if result.plan is not None and not output.json:
        waypoints = [(round(x, 4), round(y, 4)) for x, y in measures["waypoints"]]
        output.say(f"length {measures['length_m']:.3f} m (costs count cells of {metric.ros_map.resolution:g} m)")
        output.say(f"{len(waypoints):,} waypoints, in metres: {brief(waypoints, _WAYPOINTS_SHOWN)}")
    output.data(msgspec.to_builtins(result) | measures)


def outcome(result: Result) -> str:
    if result.plan is None:
        return "unsolvable: it is proven that no plan exists"
    status = "partial (no whole plan yet)" if result.status == "partial" else result.status
    return f"{status}: cost {result.cost:.10g}, lower bound {result.lower_bound:.10g}"


def brief(plan: list[Any], most: int = _ACTIONS_SHOWN) -> str:
    shown = json.dumps(plan[:most], separators=(",", ":"), default=repr)
    return shown if len(plan) <= most else f"{shown[:-1]},... (--json prints them all)"
