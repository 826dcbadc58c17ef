"""Writes a campaign's index.html, and the figures beside it. It needs no network."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from html import escape
from itertools import groupby
from pathlib import Path

from anyplan.bench.paper import scales, verdicts
from anyplan.bench.paper.comparison import LEAST_COVERAGE_FOR_COST, Comparison, compare
from anyplan.bench.paper.contenders import ANYTIME, BEAD, DEPTH_FIRST, RECTANGLES
from anyplan.bench.paper.cups import save_cups
from anyplan.bench.paper.curves import save_curves
from anyplan.bench.paper.durations import duration
from anyplan.bench.paper.instances import GENERATED
from anyplan.bench.paper.records import Run
from anyplan.bench.paper.styles import styles_for

PAGE = "index.html"
_HEADINGS = {
    ANYTIME: "Anytime algorithms",
    DEPTH_FIRST: "Against depth-first search",
    BEAD: "Against fixed-width bead search",
}
_STANDS_IN_FOR = {
    "tiles15": "Korf's 100 instances (--korf)",
    "grid-rooms": "the Moving AI map 64room (--movingai)",
    "grid-caves": "the Moving AI map orz100d (--movingai)",
}
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff; }
body { max-width: 1200px; margin: auto; padding: 1em; }  p, li { max-width: 60em; }
.warning { background: #fff4d6; border-left: 4px solid #E69F00; padding: .6em 1em; }
h2 { border-bottom: 1px solid #ccc; margin-top: 2em; }
figure { margin: 1.2em 0; }  img { width: 100%; }  summary { cursor: pointer; color: #0060a0; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { border-bottom: 1px solid #ddd; padding: .25em 1.2em .25em 0; text-align: left; vertical-align: top; }
td:first-child, nav a { white-space: nowrap; }  nav a { margin-right: 1em; }
.key { display: inline-block; width: .8em; height: .8em; margin-right: .4em; }
"""
_INTRODUCTION = """<p>After Lemons, Ruml, Holte and Linares López, "Rectangle Search: An Anytime Beam Search"
(AAAI 2024). Every run uses the paper's heuristic. <code>auto</code> is ours, not the paper's, and is not told the
time limit. The runs are in <a href="runs.jsonl">runs.jsonl</a>.</p>"""
_MEASURES = f"""<p>Quality is the best known cost over the incumbent's, or 0 with no plan. The best known is the
published optimum, or else the least that any run found. Coverage is the number of instances with a plan, and a dot
marks when that is all of them. Cost is averaged over the instances that all the algorithms shown have solved by then,
so it can rise. It leaves out any algorithm that solves under {LEAST_COVERAGE_FOR_COST:.0%}. Bands are 95% bootstrap
intervals over instances. Thin bars in a line's colour mark the edges of its band.</p>"""
_LEAST_TO_RANK = scales.DEFAULT  # the smallest campaign that docs/benchmarks.md draws conclusions from
_CUPS = """<h2 id="cups">The cups</h2><p>Each search until its first plan, which is blue. The start is on the left.</p>
<figure><img src="figures/cups.png" alt="cups: rectangle search beside GBFS, by order of expansion"></figure>"""


def write_report(folder: Path, runs: Collection[Run]) -> Path:
    (folder / "figures").mkdir(exist_ok=True)
    page = folder / PAGE
    page.write_text("\n".join(_Report(folder, runs).lines()), "utf-8")
    return page


class _Report:
    def __init__(self, folder: Path, runs: Collection[Run]) -> None:
        self._folder, self._runs, self._comparisons = folder, runs, compare(runs)
        self._styles = styles_for(run.label for run in runs)
        self._too_small = [each for each in self._comparisons if _is_too_small(each)]
        self._titles = {each.label: each.title for comparison in self._comparisons for each in comparison.contenders}

    def lines(self) -> Iterator[str]:
        yield '<!doctype html><html lang="en"><meta charset="utf-8"><title>anyplan: the paper\'s experiments</title>'
        yield f'<meta name="viewport" content="width=device-width"><style>{_STYLE}</style>'
        yield "<h1>Rectangle search: the paper's experiments</h1>"
        yield from self._size_warning()
        yield from self._about()
        sections = {kind: list(self._figures(kind)) for kind in _HEADINGS}
        links = (
            {"table": "Table 1"} | {kind: _HEADINGS[kind] for kind in sections if sections[kind]} | {"cups": "The cups"}
        )
        yield "<nav>" + " ".join(f'<a href="#{name}">{title}</a>' for name, title in links.items()) + "</nav>"
        yield f'<h2 id="table">Table 1: where each is worse or better than the others</h2><p>{verdicts.RULE}</p>'
        if self._too_small:
            yield '<p class="warning">A verdict on a suite that is too small may change in a larger campaign.</p>'
        yield from self._table_one()
        for kind, section in sections.items():
            if section:
                yield f'<h2 id="{kind}">{_HEADINGS[kind]}</h2>{_MEASURES * (kind == ANYTIME)}'
                yield from section
        save_cups(self._folder / "figures" / "cups.png")
        yield _CUPS
        yield "</html>"

    def _size_warning(self) -> Iterator[str]:
        if not self._too_small:
            return
        if len(self._too_small) == len(self._comparisons):
            subject, names = "This campaign is", ""
        else:
            subject, names = "Some suites are", f" They are {escape(', '.join(map(self._name, self._too_small)))}."
        yield (
            f'<p class="warning"><strong>{subject} too small to rank algorithms.</strong>{names} With few instances,'
            " chance decides the order. With short runs, an algorithm that starts slowly has no time to catch up."
            f" To compare algorithms, use at least {_LEAST_TO_RANK.instances} instances of each suite and"
            f" {duration(_LEAST_TO_RANK.seconds)} for each run, as <code>anyplan bench</code> does by default.</p>"
        )

    def _about(self) -> Iterator[str]:
        yield _INTRODUCTION + "<ul>"
        outcomes = Counter(run.outcome for run in self._runs)
        yield (
            f"<li>{len(self._runs):,} runs: {outcomes['finished']:,} finished, {outcomes['time']:,} ran out of time,"
            f" {outcomes['memory']:,} ran out of memory, and {outcomes['crashed']:,} crashed."
            " Each keeps the plans that it had.</li>"
        )
        for error, count in Counter(
            f"{run.label} on {run.suite}: {run.error}" for run in self._runs if run.error
        ).most_common(10):
            yield f"<li><strong>Crashed</strong> ({count}): {escape(error)}</li>"
        for commit, machine in sorted(
            {(run.commit or f"of version {run.version}", run.machine) for run in self._runs if run.machine}
        ):
            yield f"<li>Commit {escape(commit)}, on {escape(machine)}.</li>"
        for prefix, real in _STANDS_IN_FOR.items():
            if any(each.suite.startswith(prefix) and each.source == GENERATED for each in self._comparisons):
                yield f"<li><strong>{prefix} uses generated instances</strong>, in place of {real}.</li>"
        yield "</ul>"

    def _table_one(self) -> Iterator[str]:
        suites: dict[str, dict[str | None, list[str]]] = {}
        for comparison in self._comparisons:
            for label, verdict in verdicts.judge(comparison).items():
                suites.setdefault(label, {}).setdefault(verdict, []).append(self._name(comparison))
        columns = verdicts.WORSE, verdicts.BETTER
        rows = (
            [self._key(label), *(escape(", ".join(found.get(each, []))) for each in columns)]
            for label, found in suites.items()
        )
        yield from _table(["", *columns], rows)

    def _figures(self, kind: str) -> Iterator[str]:
        compared = [each for each in self._comparisons if any(one.comparison == kind for one in each.contenders)]
        for domain, comparisons in groupby(compared, lambda comparison: comparison.domain):
            yield f"<h3>{escape(domain)}</h3>"
            for comparison in comparisons:
                shown = [each for each in comparison.contenders if each.comparison == kind or each in RECTANGLES]
                name = self._name(comparison)
                file = f"figures/{kind}-{re.sub(r'[^A-Za-z0-9.]+', '-', name).strip('-')}.svg"
                save_curves(self._folder / file, comparison, shown, self._styles)
                origin = GENERATED if comparison.source == GENERATED else f"from {escape(comparison.source)}"
                yield (
                    f"<figure><figcaption><strong>{escape(name)}</strong>: {len(comparison.instances)} instances,"
                    f" {origin}; {duration(comparison.seconds)} and {comparison.memory_mb:,g} MiB each</figcaption>"
                    f'<img src="{file}" alt="{escape(name)}, {kind}: quality, coverage and cost against time">'
                )
                yield "<details><summary>Numbers</summary>"
                headings = ["", "solved", "full coverage at", "final quality", "score", "out of memory", "crashed"]
                yield from _table(headings, (self._numbers(comparison, each.label) for each in shown))
                yield "</details></figure>"

    def _numbers(self, comparison: Comparison, label: str) -> list[object]:
        full_at, outcomes = comparison.full_coverage_at(label), Counter(run.outcome for run in comparison.runs[label])
        coverage = [comparison.solved(label), "never" if full_at is None else duration(full_at)]
        qualities = [f"{comparison.final_quality(label):.3f}", f"{comparison.score(label):.3f}"]
        return [self._key(label), *coverage, *qualities, outcomes["memory"], outcomes["crashed"]]

    def _name(self, comparison: Comparison) -> str:
        """The suite's, unless the folder has it with several sources or limits."""
        if sum(each.suite == comparison.suite for each in self._comparisons) == 1:
            return comparison.suite
        return f"{comparison.suite} ({comparison.source}; {comparison.seconds:g} s; {comparison.memory_mb:g} MiB)"

    def _key(self, label: str) -> str:
        return f'<span class="key" style="background: {self._styles[label].color}"></span>{escape(self._titles[label])}'


def _is_too_small(comparison: Comparison) -> bool:
    return len(comparison.instances) < _LEAST_TO_RANK.instances or comparison.seconds < _LEAST_TO_RANK.seconds


def _table(headings: list[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    yield "<table><tr>" + "".join(f"<th>{heading}</th>" for heading in headings) + "</tr>"
    for row in rows:
        yield "<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>"
    yield "</table>"
