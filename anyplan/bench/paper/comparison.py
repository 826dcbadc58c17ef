"""The measures of the paper's appendix, over one suite's runs: quality, coverage and cost against time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from anyplan.bench.paper.contenders import ANYTIME, KNOWN, Contender
from anyplan.bench.paper.records import Run
from anyplan.bench.suites import SUITES

Array: TypeAlias = NDArray[np.float64]
LEAST_COVERAGE_FOR_COST = 0.2
SCORED_DECADES = 3
_RESAMPLES = 400


class Curve(NamedTuple):
    """With its 95% confidence band. NaN where there is nothing to average."""

    mean: Array
    low: Array
    high: Array


class Comparison:
    """Runs with the same suite and limits, on the instances that every contender among them has been run on."""

    def __init__(self, runs: Sequence[Run], best_known: dict[str, float]) -> None:
        first = runs[0]
        self.suite, self.domain, self.source = first.suite, first.domain, first.source
        self.seconds, self.memory_mb = first.seconds, first.memory_mb
        by_label: dict[str, dict[str, Run]] = defaultdict(dict)
        for run in runs:
            by_label[run.label][run.instance] = run
        self.instances = sorted(set.intersection(*map(set, by_label.values())))
        labels = [label for label in KNOWN if label in by_label] + sorted(by_label.keys() - KNOWN.keys())
        self.runs = {label: [by_label[label][instance] for instance in self.instances] for label in labels}
        self.contenders = [KNOWN.get(label) or Contender(label, label, "", {}, ANYTIME) for label in labels]
        self._best = np.array([best_known.get(instance, math.inf) for instance in self.instances])

    def costs(self, label: str, times: Array) -> Array:
        """Of the incumbent, by instance and time. Infinite before the first."""
        rows = []
        for run in self.runs[label]:
            found = np.searchsorted([seconds for seconds, _, _ in run.incumbents], times, "right")
            rows.append(np.array([math.inf, *(cost for _, cost, _ in run.incumbents)])[found])
        return np.array(rows)

    def qualities(self, label: str, times: Array) -> Array:
        costs = self.costs(label, times)
        is_ratio = np.isfinite(costs) & (costs > 0)
        qualities: Array = np.divide(self._best[:, None], costs, out=1.0 * (costs == 0), where=is_ratio)
        return qualities

    def quality(self, label: str, times: Array) -> Curve:
        return _averaged(self.qualities(label, times))

    def coverage(self, label: str, times: Array) -> Curve:
        return _averaged(len(self.instances) * np.isfinite(self.costs(label, times)).astype(float))

    def shared_costs(self, labels: Sequence[str], times: Array) -> dict[str, Curve]:
        """Over the instances that all those shown have solved by then. One that solves too few is not shown."""
        least = LEAST_COVERAGE_FOR_COST * len(self.instances)
        costs = {label: self.costs(label, times) for label in labels if self.solved(label) >= least}
        by_all = np.all([np.isfinite(each) for each in costs.values()], axis=0)
        return {label: _averaged(np.where(by_all, each, np.nan)) for label, each in costs.items()}

    def solved(self, label: str) -> int:
        return sum(bool(run.incumbents) for run in self.runs[label])

    def first_plans(self, label: str) -> list[float]:
        return [run.incumbents[0][0] for run in self.runs[label] if run.incumbents]

    def full_coverage_at(self, label: str) -> float | None:
        return max(self.first_plans(label)) if self.solved(label) == len(self.instances) else None

    def final_quality(self, label: str) -> float:
        return float(self.qualities(label, np.array([self.seconds])).mean())

    def score(self, label: str) -> float:
        """Mean quality, averaged over log time."""
        return float(self.qualities(label, self.seconds * np.logspace(-SCORED_DECADES, 0, 200)).mean())


def compare(runs: Iterable[Run]) -> list[Comparison]:
    """The best known cost of an instance is its published optimum, or the least that any run has found."""
    groups: dict[tuple[str, str, float, float], list[Run]] = defaultdict(list)
    best_known: dict[str, dict[str, float]] = defaultdict(dict)
    for run in runs:
        groups[run.suite, run.source, run.seconds, run.memory_mb].append(run)
        best = best_known[run.suite]
        known = [best.get(run.instance), run.optimum, *(cost for _, cost, _ in run.incumbents[-1:])]
        best[run.instance] = min((cost for cost in known if cost is not None), default=math.inf)
    places = {suite: place for place, suite in enumerate(SUITES)}
    in_order = sorted(groups, key=lambda group: (places.get(group[0], len(places)), group))
    comparisons = (Comparison(groups[group], best_known[group[0]]) for group in in_order)
    return [comparison for comparison in comparisons if comparison.instances]


def _averaged(values: Array) -> Curve:
    """Over instances, leaving out NaN. The band is a bootstrap's, seeded so that a report is repeatable."""
    count, is_there = len(values), ~np.isnan(values)
    draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _RESAMPLES)
    weights = np.vstack([np.ones(count), draws])
    with np.errstate(invalid="ignore"):
        means = weights @ np.nan_to_num(values) / (weights @ is_there)
    low, high = np.quantile(np.where(np.isnan(means[1:]), means[0], means[1:]), [0.025, 0.975], axis=0)
    return Curve(means[0], low, high)
