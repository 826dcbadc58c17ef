"""`anyplan speed`."""

import argparse

from anyplan.algorithms.registry import ALGORITHMS
from anyplan.bench.speed import measure
from anyplan.bench.suites import SAMPLE, SUITES, matching
from anyplan.cli import arguments
from anyplan.cli.output import Output

SUMMARY = "measure expansions a second, bytes a node and slice lengths, for each algorithm on each kind of problem"


def add_flags(flags: argparse.ArgumentParser) -> None:
    add = flags.add_argument
    add("--algorithms", nargs="+", choices=ALGORITHMS, default=list(ALGORITHMS), metavar="NAME", help="default: all")
    add("--suites", nargs="+", default=SAMPLE, metavar="PREFIX", help=f"default: {', '.join(SAMPLE)}")
    add("--params", type=arguments.json_object, default={}, metavar="JSON", help="for every algorithm named")
    add("--heuristic", choices=["best", "paper"], default="paper", help="default: paper")
    add("--seconds", type=arguments.bounded(float, 0.001), default=0.5, metavar="S", help="for each pair (default 0.5)")
    add("--seed", type=int, default=0, metavar="N")


def run(flags: argparse.Namespace, output: Output) -> int:
    rows = []
    output.say(f"{'suite':18}{'algorithm':18} expansions/s  bytes/node  slices ≤ 2 ms  longest, cpu ms")
    for suite in matching(flags.suites, SAMPLE):
        problem = SUITES[suite](flags.seed)
        for algorithm in flags.algorithms:
            speed = measure(problem, algorithm, flags.params, flags.heuristic, flags.seconds)
            rows.append({"suite": suite, "algorithm": algorithm, **speed._asdict()})
            output.say(
                f"{suite:18}{algorithm:18}{speed.expansions_per_second:13,.0f}{speed.bytes_per_expansion:12,.0f}"
                f"{speed.slices_within_2_ms:15.2%}{speed.longest_slice_cpu_ms:17.2f}"
            )
    output.data({"results": rows})
    return 0
