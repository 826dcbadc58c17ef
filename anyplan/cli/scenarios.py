"""Solves the scenarios of a Moving AI .scen file, and compares each with its published length."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from anyplan.cli.output import Output
from anyplan.cli.solvers import Request
from anyplan_protocol import Result, formats
from anyplan_protocol._errors import bad_problem
from anyplan_protocol._steps import finish
from anyplan_protocol.problems import Grid, Map

# Published lengths have as few as two decimals, or six digits.
_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE = 0.006, 1e-5


class ScenarioRun:
    def __init__(self, path: Path, output: Output) -> None:
        self.place = str(path)  # of the scenario being solved, for an error's message
        self._path, self._output = path, output
        self._scenarios = formats.read_scenarios(path)
        self._rows: list[dict[str, Any]] = []

    def problem(self, number: int) -> Grid:
        if number > len(self._scenarios):
            raise bad_problem(f"{self._path} has {len(self._scenarios)} scenarios, so no number {number}")
        scenario = self._scenarios[number - 1]
        self.place = f"{self._path}, line {scenario.line}"
        return Grid(_read_cells(scenario.map_path), scenario.start, scenario.goal)

    def requests(self, options: dict[str, Any]) -> Iterator[Request]:
        for number, scenario in enumerate(self._scenarios, 1):
            yield Request(self.problem(number), options, lambda incumbent: None, partial(self._note, scenario))

    def summarise(self) -> int:
        counts = {
            "scenarios": len(self._scenarios),
            "attempted": len(self._rows),
            "optimal": sum(row["status"] == "optimal" for row in self._rows),
            "at_published_length": sum(row["at_published_length"] for row in self._rows),
        }
        self._output.say(", ".join(f"{count} {name.replace('_', ' ')}" for name, count in counts.items()))
        self._output.data({**counts, "results": self._rows})
        return 0

    def _note(self, scenario: formats.Scenario, result: Result) -> None:
        cost = result.cost if result.cost is not None and result.status != "partial" else math.inf
        agrees = math.isclose(cost, scenario.length, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
        fields = ("status", "reason", "cost", "lower_bound", "expanded", "elapsed_ms", "algorithm")
        self._rows.append(
            {"start": scenario.start, "goal": scenario.goal, "published": scenario.length}
            | {name: getattr(result, name) for name in fields}
            | {"at_published_length": agrees}
        )
        self._output.say(
            f"{len(self._rows):5}  {result.status:10} cost {cost:<11.8g} published {scenario.length:<11.8g}"
            f" {result.elapsed_ms:8.1f} ms{'' if agrees else '   differs'}"
        )


@lru_cache(1)
def _read_cells(path: Path) -> Map:
    """As cells, which unlike rows need no work for each scenario."""
    raster = finish(formats.read_movingai_map(path)._raster())
    return Map(width=raster.width, height=raster.height, cells=bytes(raster.cells))
