"""`anyplan bench`."""

import argparse
import math
from collections.abc import Collection
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from anyplan.bench.paper import contenders, instances, scales, store
from anyplan.bench.paper.cluster import cluster_at, local_cluster
from anyplan.bench.paper.durations import duration
from anyplan.bench.paper.records import Run, Trial
from anyplan.bench.suites import PAPER, matching
from anyplan.cli.arguments import bounded
from anyplan.cli.output import Output
from anyplan.cli.progress import with_progress
from anyplan.kernel.machine import MEGABYTE, cores, default_memory_budget
from anyplan_protocol import PlannerError
from anyplan_protocol._errors import bad_problem
from anyplan_protocol._extras import require

SUMMARY = "run the paper's experiments, and write a report; the same command goes on with a stopped campaign"


def add_flags(flags: argparse.ArgumentParser) -> None:
    add = flags.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="for runs.jsonl, index.html and the figures")
    scale = flags.add_mutually_exclusive_group().add_argument
    scale(
        "--quick",
        dest="scale",
        action="store_const",
        const=scales.QUICK,
        help="half a minute; too small to rank algorithms",
    )
    scale("--paper", dest="scale", action="store_const", const=scales.FULL, help="100 instances, 5 minutes, 7.5 GiB")
    flags.set_defaults(scale=scales.DEFAULT)
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    add("--domains", **several, metavar="PREFIX", help=f"such as tiles, or any of {', '.join(PAPER)}")
    add("--algorithms", **several, metavar="NAME", help="such as arastar, rectangle-500 or rectangle:aspect=50")
    add("--instances", type=bounded(int, 1, 100_000), metavar="N", help="of each suite (default 10)")
    add("--seconds", type=bounded(float, 0.001, 1e6), metavar="S", help="for each run (default 2)")
    add("--memory-mb", type=bounded(float, 1, 1e9), metavar="N", help="for each run (default 2048)")
    add("--seed", type=bounded(int, 0, 2**62), default=0, metavar="N", help="of the first generated instance")
    add("--korf", type=Path, metavar="FILE", help="Korf's 15-puzzles (default: generated ones)")
    add("--movingai", **several, type=Path, metavar="FILE.scen", help="each beside its map (default: generated maps)")
    add("--domain", action="append", default=[], metavar="MODULE", help="a domain of your own, as for the server")
    add("--problems", **several, type=Path, metavar="FILE.json", help="instances of your own, of any domain")
    where = flags.add_mutually_exclusive_group().add_argument
    where("--workers", type=bounded(int, 1, 1024), metavar="N", help="runs at a time here (default: one for each core)")
    where("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")
    add("--retry-crashed", action="store_true", help="do again the stored runs that crashed")
    only = flags.add_mutually_exclusive_group().add_argument
    only("--dry-run", action="store_true", help="only say how long it would take")
    only("--report-only", action="store_true", help="only write the report, from the runs stored so far")


def run(flags: argparse.Namespace, output: Output) -> int:
    if not flags.report_only:
        require("distributed", "anyplan bench")
    require("matplotlib", "anyplan bench")
    try:
        if flags.report_only:
            return _report(flags.out, store.read_runs(flags.out).values(), output)
        trials = _plan(flags)
        if flags.dry_run:
            stored = store.read_runs(flags.out) if (flags.out / store.FILE).exists() else {}
            to_do = _still_to_do(trials, stored.values(), flags)
            output.data(_announce(len(trials), to_do, _local_workers(flags, trials[0]), output))
            return 0
        with store.open_store(flags.out) as runs:
            if to_do := _still_to_do(trials, runs.runs.values(), flags):
                _run_trials(len(trials), to_do, runs, flags, output)
            return _report(flags.out, runs.runs.values(), output)
    except ConnectionError:  # a lost scheduler or a closed pipe, which `main` reports
        raise
    except OSError as error:
        raise PlannerError("file", f"{error.filename or flags.out}: {error.strerror or error}") from None


def _plan(flags: argparse.Namespace) -> list[Trial]:
    """The first instance of every suite, then the second, so that a campaign cut short still covers them all."""
    public = instances.from_korf(flags.korf) if flags.korf else {}
    for path in flags.movingai:
        public |= instances.from_movingai(path, taken=public)
    own = instances.from_users(flags.domain, flags.problems, flags.seed)
    sources = instances.built_in(flags.seed) | public | own
    scale = flags.scale
    usual = [*scale.suites, *(suite for suite in public if suite not in PAPER)]
    suites = [*matching(flags.domains, usual, sources), *own] or usual
    by_suite = [sources[suite](flags.instances or scale.instances) for suite in dict.fromkeys(suites)]
    rivals = contenders.named(flags.algorithms) or contenders.by_default()
    limits = float(flags.seconds or scale.seconds), float(flags.memory_mb or scale.memory_mb)
    trials = (
        Trial(instance, rival.label, rival.algorithm, rival.params, *limits)
        for instance in filter(None, chain.from_iterable(zip_longest(*by_suite)))
        for rival in rivals
    )
    return list({trial.key: trial for trial in trials}.values())


def _still_to_do(trials: list[Trial], stored: Collection[Run], flags: argparse.Namespace) -> list[Trial]:
    done = {run.key for run in stored if not (flags.retry_crashed and run.outcome == "crashed")}
    return [trial for trial in trials if trial.key not in done]


def _local_workers(flags: argparse.Namespace, trial: Trial) -> int:
    """One for each core, but no more than fit in memory."""
    fitting = int(0.9 * 2 * default_memory_budget() / (trial.memory_mb * MEGABYTE))
    return int(flags.workers or max(1, min(cores(), fitting)))


def _announce(total: int, to_do: list[Trial], workers: int, output: Output) -> dict[str, float]:
    seconds = math.ceil(len(to_do) / max(workers, 1)) * to_do[0].seconds if to_do else 0
    output.say(
        f"{len(to_do):,} of {total:,} runs to do. At {max(workers, 1)} at a time, the searches take at most"
        f" {duration(seconds)}.{' The cluster has no worker yet.' * (workers == 0)}"
    )
    return {"runs": total, "to_do": len(to_do), "workers": workers, "most_seconds": seconds}


def _run_trials(total: int, to_do: list[Trial], runs: store.Store, flags: argparse.Namespace, output: Output) -> None:
    try:
        with (
            cluster_at(flags.scheduler)
            if flags.scheduler
            else local_cluster(_local_workers(flags, to_do[0])) as cluster
        ):
            _announce(total, to_do, cluster.cores, output)
            for ended in with_progress(cluster.run(to_do), total - len(to_do), total):
                runs.add(ended)
    except BaseException:
        output.warn(f"stopped with {len(runs.runs):,} runs stored in {flags.out}; the same command goes on from there")
        raise


def _report(folder: Path, runs: Collection[Run], output: Output) -> int:
    from anyplan.bench.paper.report import write_report  # it loads numpy

    if not runs:
        raise bad_problem(f"{folder / store.FILE} has no runs yet")
    if crashed := [run for run in runs if run.outcome == "crashed"]:
        output.warn(
            f"{len(crashed):,} runs crashed, such as {crashed[0].label} on {crashed[0].suite}: {crashed[0].error}"
        )
    page = write_report(folder, runs)
    output.say(f"wrote {page}, from {len(runs):,} runs")
    output.data({"report": str(page), "runs": len(runs), "crashed": len(crashed)})
    return 0
