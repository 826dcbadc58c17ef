"""`anyplan solve`: one problem file, or a file of Moving AI scenarios."""

import argparse
import json
from pathlib import Path
from typing import Any

from anyplan.cli import arguments
from anyplan.cli.output import Output
from anyplan.cli.scenarios import ScenarioRun
from anyplan.cli.solvers import Request, solve_here, solve_on_server
from anyplan_protocol import ConnectionLost, Incumbent, InputError, Result, formats
from anyplan_protocol._errors import bad_problem

SUMMARY = "solve a problem file, showing each better plan; Ctrl-C prints the best so far"
_OPTIONS = ("algorithm", "params", "heuristic", "deadline_ms", "within", "max_expansions", "memory_mb")
_ACTIONS_SHOWN = 200


def add_flags(flags: argparse.ArgumentParser) -> None:
    add, number = flags.add_argument, arguments.bounded
    add("file", type=Path, help="a JSON problem, or a Moving AI .map or .scen")
    add("--start", type=arguments.cell, metavar="X,Y", help="needed for a .map; replaces the start of a JSON problem")
    add("--goal", type=arguments.cell, metavar="X,Y", help="likewise")
    add("--scenario", type=number(int, 1), metavar="N", help="of a .scen, solve only the Nth, counting from 1")
    add("--deadline-ms", type=number(float, 0), metavar="N", help="for each problem (default: until it is optimal)")
    add("--algorithm", metavar="NAME", help="default: auto")
    add(
        "--params",
        type=arguments.json_object,
        metavar="JSON",
        help="""the algorithm's parameters, as '{"aspect": 500}'""",
    )
    add("--heuristic", choices=["best", "paper"], help="default: best")
    add("--within", type=number(float, 1), metavar="FACTOR", help="stop once the plan is proven this near to optimal")
    add("--max-expansions", type=number(int, 0), metavar="N")
    add("--memory-mb", type=number(float, 1), metavar="N")
    add("--server", type=arguments.address, metavar="HOST:PORT", help="or a Unix socket (default: solve it here)")
    arguments.add_token_flag(flags)


def run(flags: argparse.Namespace, output: Output) -> int:
    options = {name: value for name in _OPTIONS if (value := getattr(flags, name)) is not None}
    is_scenarios = flags.file.suffix.lower() == ".scen"
    if is_scenarios and (flags.start or flags.goal):
        raise bad_problem(f"{flags.file} has its own starts and goals; give --start and --goal with its .map")
    if flags.scenario and not is_scenarios:
        raise bad_problem(f"--scenario is for a .scen file, which {flags.file} is not")
    if is_scenarios and not flags.scenario:
        scenarios = ScenarioRun(flags.file, output)
        try:
            _solve(scenarios.requests(options), flags)
        except InputError as error:
            raise _naming(scenarios.place, error) from None
        return scenarios.summarise()

    problem = ScenarioRun(flags.file, output).problem(flags.scenario) if is_scenarios else _read_problem(flags)
    request = Request(problem, options, lambda found: _show_incumbent(found, output), lambda end: _show(end, output))
    try:
        _solve([request], flags)
    except InputError as error:
        raise _naming(str(flags.file), error) from None
    except ConnectionLost as lost:
        if lost.incumbent is not None:
            output.say(f"the last plan that came: {_brief(lost.incumbent.plan)}")
        raise
    return 0


def _solve(requests: Any, flags: argparse.Namespace) -> None:
    if flags.server:
        solve_on_server(requests, flags.server, flags.token)
    else:
        solve_here(requests)


def _read_problem(flags: argparse.Namespace) -> dict[str, Any]:
    ends = {name: cell for name in ("start", "goal") if (cell := getattr(flags, name)) is not None}
    if flags.file.suffix.lower() != ".map":
        return formats.read_problem(flags.file) | ends
    map = formats.read_movingai_map(flags.file)
    if len(ends) < 2:
        raise bad_problem(f"{flags.file} is a map, so it needs --start X,Y and --goal X,Y")
    return {"domain": "grid", "map": map, **ends}


def _naming(place: str, error: InputError) -> InputError:
    in_the_file = error.code != "bad_message" and not error.message.startswith(place.partition(",")[0])
    return InputError(error.code, f"{place}: {error.message}") if in_the_file else error


def _show_incumbent(found: Incumbent, output: Output) -> None:
    output.say(
        f"{found.elapsed_ms:10.1f} ms   cost {found.cost:<12.8g} bound {found.lower_bound:<12.8g}"
        f" {found.expanded:>12,} expanded   {found.algorithm}"
    )


def _show(result: Result, output: Output) -> None:
    effort = f"{result.expanded:,} expanded in {result.elapsed_ms:.1f} ms; reason: {result.reason}"
    if result.plan is None:
        output.say(f"unsolvable: it is proven that no plan exists; {effort}")
    else:
        status = "partial (no whole plan yet)" if result.status == "partial" else result.status
        output.say(f"{status}: cost {result.cost:.10g}, lower bound {result.lower_bound:.10g}; {effort}")
        if not output.json:
            output.say(f"plan of {len(result.plan):,} actions: {_brief(result.plan)}")
    output.data(result)


def _brief(plan: list[Any]) -> str:
    shown = json.dumps(plan[:_ACTIONS_SHOWN], separators=(",", ":"), default=repr)
    return shown if len(plan) <= _ACTIONS_SHOWN else f"{shown[:-1]},... (--json prints them all)"
