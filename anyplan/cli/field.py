"""`anyplan field`."""

import argparse
import importlib
from typing import TYPE_CHECKING

from anyplan.bench.field import FLOORS, MEASURES, MEASURES_ON_FLOORS
from anyplan.cli.arguments import bounded
from anyplan.cli.output import Output
from anyplan_protocol import InputError

if TYPE_CHECKING:
    from anyplan.bench.field.measure import Report, Settings

SUMMARY = "start a server on loopback, and measure how it serves a robot, a game's crowd or routes across a city"


def add_flags(flags: argparse.ArgumentParser) -> None:
    add, metres = flags.add_argument, bounded(float, 0, 10)
    add("measure", choices=MEASURES, help="; ".join(f"{name}: {summary}" for name, summary in MEASURES.items()))
    add(
        "--floor",
        action="append",
        default=[],
        choices=FLOORS,
        help="a generated floor; may be repeated (default: all of them, unless --map is given)",
    )
    add("--map", action="append", default=[], metavar="FILE", help="a map of your own; may be repeated")
    add(
        "--resolution",
        type=bounded(float, 0.001, 100),
        default=0.05,
        metavar="M",
        help="the side of a cell in metres, for a map whose file does not give it (default 0.05)",
    )
    add("--radius", type=metres, default=0.25, metavar="M", help="the robot's, in metres (default 0.25)")
    add("--clearance", type=metres, default=0.5, metavar="M", help="the robot's, in metres (default 0.5)")
    add("--seed", type=bounded(int, 0), default=1, metavar="N", help="chooses the maps and the trips (default 1)")
    add(
        "--trips",
        type=bounded(int, 1, 10_000),
        default=20,
        metavar="N",
        help="the timed trips or replans on each map, or the bursts of requests (default 20)",
    )
    add(
        "--settle",
        type=bounded(float, 0, 600),
        default=2,
        metavar="S",
        help="the seconds for which a server is left idle after its first search (default 2)",
    )
    add("--minutes", type=bounded(float, 0.001, 10_000), default=10, metavar="N", help="of soak (default 10)")
    add("--characters", type=bounded(int, 1, 2000), default=200, metavar="N", help="in a burst (default 200)")
    add("--side", type=bounded(int, 16, 2048), default=256, metavar="N", help="of crowd's map, in cells (default 256)")
    add("--nodes", type=bounded(int, 16, 500_000), default=100_000, metavar="N", help="of roads (default 100000)")


def run(flags: argparse.Namespace, output: Output) -> int:
    measure = importlib.import_module(f"anyplan.bench.field.{flags.measure}")
    report: Report = measure.run(_settings(flags), output.say)
    _say_report(report, output)
    output.data(report)
    return int(report.ok is False)


def _settings(flags: argparse.Namespace) -> "Settings":
    from anyplan.bench.field.costmap import Robot  # these load numpy
    from anyplan.bench.field.floors import generate_floor, read_floor
    from anyplan.bench.field.measure import Settings

    is_on_floors = flags.measure in MEASURES_ON_FLOORS
    if not is_on_floors and (flags.map or flags.floor):
        raise InputError("bad_problem", f"{flags.measure} makes its own map, so it takes neither --map nor --floor")
    floors = [read_floor(path, flags.resolution) for path in dict.fromkeys(flags.map)]
    usual = FLOORS if is_on_floors and not floors else ()
    floors += [generate_floor(name, flags.seed) for name in dict.fromkeys(flags.floor or usual)]
    robot, sizes = Robot(flags.radius, flags.clearance), (flags.characters, flags.side, flags.nodes)
    return Settings(floors, robot, flags.seed, flags.trips, flags.settle, flags.minutes, *sizes)


def _say_report(report: "Report", output: Output) -> None:
    columns = [*report.floors.items(), ("overall", report.overall)]
    rows = [["", *(name for name, _ in columns)]]
    for label in report.overall:
        rows.append([label.replace("_", " "), *(_shown(figures.get(label)) for _, figures in columns)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        output.say("  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))
    for note in report.notes:
        output.say(note)


def _shown(figure: float | None) -> str:
    return "-" if figure is None else format(round(figure, 3 if figure < 10 else 1), "g")
