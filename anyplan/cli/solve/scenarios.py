"""Solves the scenarios of a Moving AI .scen file, and compares each with its published length."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from anyplan.cli.output import Output
from anyplan.cli.solve.solvers import Request
from anyplan_protocol import InputError, Result, formats
from anyplan_protocol._errors import bad_problem
from anyplan_protocol._steps import finish
from anyplan_protocol.problems import Grid, Map
from anyplan_protocol.problems._map import Raster

# Published lengths have as few as two decimals, or six digits.
_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE = 0.006, 1e-5
_RESULT_FIELDS = ("status", "reason", "cost", "lower_bound", "expanded", "elapsed_ms", "algorithm")


class ScenarioRun:
    def __init__(self, path: Path, map_path: Path | None, output: Output) -> None:
        self.place = str(path)  # of the scenario being solved, for an error's message
        self._path, self._output = path, output
        self._scenarios = formats.read_scenarios(path, map_path=map_path)
        self._raster_of = lru_cache(1)(_read_raster)
        self._rows: list[dict[str, Any]] = []

    def problem(self, number: int) -> Grid:
        if number > len(self._scenarios):
            raise bad_problem(f"{self._path} has {len(self._scenarios)} scenarios, so no number {number}")
        scenario = self._scenarios[number - 1]
        return _grid(scenario, self._turn_to(scenario))

    def requests(self, options: dict[str, Any]) -> Iterator[Request]:
        for scenario in self._scenarios:
            raster = self._turn_to(scenario)
            if fault := _fault_of(scenario, raster):
                self._skip(scenario, fault)
            else:
                yield Request(_grid(scenario, raster), options, lambda incumbent: None, partial(self._note, scenario))

    def summarise(self) -> int:
        skipped = sum(row["status"] == "skipped" for row in self._rows)
        counts = {
            "scenarios": len(self._scenarios),
            "attempted": len(self._rows) - skipped,
            "optimal": sum(row["status"] == "optimal" for row in self._rows),
            "at_published_length": sum(row["at_published_length"] for row in self._rows),
        }
        said = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in counts.items())
        self._output.say(f"{said}, {skipped} skipped" if skipped else said)
        self._output.data({**counts, "skipped": skipped, "results": self._rows})
        return 0

    def _turn_to(self, scenario: formats.Scenario) -> Raster:
        self.place = f"{self._path}, line {scenario.line}"
        return self._raster_of(scenario.map_path)

    def _skip(self, scenario: formats.Scenario, fault: str) -> None:
        self._add_row(scenario, dict.fromkeys(_RESULT_FIELDS) | {"status": "skipped", "fault": fault}, False)
        self._output.say(f"{len(self._rows):5}  {'skipped':10} {self.place}: {fault}")

    def _note(self, scenario: formats.Scenario, result: Result) -> None:
        cost = result.cost if result.cost is not None and result.status != "partial" else math.inf
        agrees = math.isclose(cost, scenario.length, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
        self._add_row(scenario, {name: getattr(result, name) for name in _RESULT_FIELDS}, agrees)
        self._output.say(
            f"{len(self._rows):5}  {result.status:10} cost {cost:<11.8g} published {scenario.length:<11.8g}"
            f" {result.elapsed_ms:8.1f} ms{'' if agrees else '   differs'}"
        )

    def _add_row(self, scenario: formats.Scenario, outcome: dict[str, Any], agrees: bool) -> None:
        asked = {"start": scenario.start, "goal": scenario.goal, "published": scenario.length}
        self._rows.append(asked | outcome | {"at_published_length": agrees})


def _grid(scenario: formats.Scenario, raster: Raster) -> Grid:
    return Grid(Map(width=raster.width, height=raster.height, cells=bytes(raster.cells)), scenario.start, scenario.goal)


def _fault_of(scenario: formats.Scenario, raster: Raster) -> str | None:
    """Why the planner would refuse it."""
    try:
        raster.check_free(scenario.start, "start")
        raster.check_free(scenario.goal, "goal")
    except InputError as error:
        return error.message
    return None


def _read_raster(path: Path) -> Raster:
    """With cells as bytes, which unlike rows need no work for each scenario."""
    raster = finish(formats.read_movingai_map(path)._raster())
    return Raster(raster.width, raster.height, bytes(raster.cells))
