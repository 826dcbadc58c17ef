"""The measures of the paper's appendix, Table 1's rule, and the files that a campaign reads."""

import codecs
import math
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import anyplan
from anyplan.bench import floors
from anyplan.bench.paper import contenders, scales, store, verdicts
from anyplan.bench.paper.comparison import compare
from anyplan.bench.paper.cups import explore
from anyplan.bench.paper.curves import draw_curves
from anyplan.bench.paper.korf import read_korf
from anyplan.bench.paper.records import Instance, Run, Trial
from anyplan.bench.paper.report import write_report
from anyplan.bench.paper.styles import styles_for
from anyplan_protocol import InputError
from anyplan_protocol.problems import Grid

FORMAT_1 = Path(__file__).parent / "data" / "runs-format-1.jsonl"
BOARD = "14 13 15 7 11 12 9 5 6 0 2 1 4 8 10 3"


def run(label, instance, *incumbents, optimum=None, seconds=10):
    made = Run.of(
        Trial(Instance("suite", "tiles", "generated", str(instance), optimum=optimum), label, "", {}, seconds, 1)
    )
    made.incumbents = [(time, cost, 0) for time, cost in incumbents]
    return made


def test_quality_coverage_and_cost_are_the_papers():
    [each] = compare(
        [
            *(run("a", 0, (1, 20), (4, 10)), run("a", 1, (3, 60), optimum=30)),
            *(run("b", 0, (2, 40)), run("b", 1, optimum=30)),
            *(run("c", 0), run("c", 1), run("c", 2, (1, 1))),  # only c has been run on instance 2
        ]
    )
    times = np.array([0.5, 1, 2, 3, 10])
    assert each.quality("a", times).mean.tolist() == [0, 0.25, 0.25, 0.5, 0.75]
    assert each.quality("b", times).mean.tolist() == [0, 0, 0.125, 0.125, 0.125]
    assert each.coverage("a", times).mean.tolist() == [0, 1, 1, 2, 2]
    assert [each.full_coverage_at(label) for label in "abc"] == [3, None, None]
    costs = each.shared_costs("abc", times)
    np.testing.assert_equal(
        {label: curve.mean for label, curve in costs.items()},
        {"a": [math.nan, math.nan, 20, 20, 10], "b": [math.nan, math.nan, 40, 40, 40]},
    )


def test_a_free_plan_has_quality_1_and_a_longer_campaign_improves_the_best_known():
    short, long = compare([run("a", 0, (1, 0)), run("a", 1, (1, 8)), run("a", 1, (50, 4), seconds=60)])
    assert (short.final_quality("a"), long.final_quality("a")) == (0.75, 1)


def test_a_band_is_about_two_standard_errors():
    [each] = compare(run("a", index, *[(1, 5)] * (index % 2)) for index in range(100))
    curve = each.quality("a", np.array([2.0]))
    assert [curve.low[0], curve.mean[0], curve.high[0]] == pytest.approx([0.4, 0.5, 0.6], abs=0.02)


def test_table_1_follows_its_rule_and_an_outsider_moves_no_verdict():
    costs = {"rectangle-1": 100, "rectangle-500": 104, "aees": 120, "cabs": 125, "arastar-5": 130, "arastar-10": 140}
    costs |= {"auto": 50, "bead-10": 1000}
    [each] = compare(run(label, 0, (0, cost)) for label, cost in costs.items())
    expected = dict.fromkeys(["rectangle-1", "rectangle-500", "auto"], "better") | {"arastar-10": "worse"}
    assert verdicts.judge(each) == dict.fromkeys(["aees", "cabs", "arastar-5"]) | expected
    assert verdicts.judge(*compare([run("aees", 0), run("cabs", 0)])) == {"aees": None, "cabs": None}


def test_no_two_contenders_share_a_colour():
    styles = styles_for(["new", "newer", *contenders.KNOWN])
    assert len({style.color for style in styles.values()}) == len(contenders.KNOWN) + 2


def campaign(instances, seconds):
    return [run("aees", index, (0.01, 5), seconds=seconds) for index in range(instances)]


@pytest.mark.parametrize(
    ("instances", "seconds", "is_too_small"),
    [
        (scales.QUICK.instances, scales.QUICK.seconds, True),
        (scales.DEFAULT.instances - 1, scales.FULL.seconds, True),
        (scales.FULL.instances, scales.QUICK.seconds, True),
        (scales.DEFAULT.instances, scales.DEFAULT.seconds, False),
    ],
)
def test_a_report_says_when_it_is_too_small_to_rank_algorithms(instances, seconds, is_too_small, tmp_path):
    opening, _, table = write_report(tmp_path, campaign(instances, seconds)).read_text().partition('id="table"')
    assert ("This campaign is too small to rank algorithms" in opening) == ("too small" in table) == is_too_small


def test_a_report_of_large_and_small_suites_names_the_small_ones(tmp_path):
    page = write_report(tmp_path, campaign(10, 2) + campaign(5, 0.1)).read_text()
    assert "Some suites are too small to rank algorithms.</strong> They are suite (generated; 0.1 s; 1 MiB). " in page


def test_bands_that_all_overlap_stay_faint_and_each_has_bars_of_its_own():
    labels = [each.label for each in contenders.KNOWN.values() if each.comparison == contenders.ANYTIME]
    [each] = compare(run(label, index, (0.001, 5 + index), optimum=5) for label in labels for index in range(5))
    styles, band = styles_for(labels), each.quality("aees", np.array([1.0]))
    quality = draw_curves(each, each.contenders, styles).axes[0]
    assert len(quality.collections) == len(labels)
    assert math.prod(1 - fill.get_alpha() for fill in quality.collections) > 2 / 3
    bars = [line for line in quality.lines if line.get_marker() == "_"]
    assert {bar.get_color() for bar in bars} == {styles[label].color for label in labels}
    assert len({bar.get_xdata()[0] for bar in bars}) == len(bars)
    assert all(list(bar.get_ydata()) == pytest.approx([band.low[0], band.high[0]]) for bar in bars)


def test_text_from_a_run_stays_text_in_the_report(tmp_path):
    odd = run("<b>$\\x$", 0)
    odd.suite, odd.error = "../<i>", "<script>"
    page = write_report(tmp_path, [odd]).read_text()
    assert not re.search("<b>|<i>|<script>", page) and "&lt;script&gt;" in page
    assert len(list(tmp_path.glob("figures/anytime-*.svg"))) == 1


@pytest.mark.parametrize("goal_inside", [False, True])
def test_on_the_cups_rectangle_search_beats_gbfs_only_with_the_goal_outside(goal_inside):
    rectangle, greedy = (explore(Grid.cups(goal_inside), algorithm) for algorithm in ("rectangle", "gbfs"))
    assert (rectangle.expanded > greedy.expanded) == (len(rectangle.order) > len(greedy.order)) == goal_inside
    assert len(set(greedy.order)) == greedy.expanded and greedy.order[0] == Grid.cups(goal_inside).start


@pytest.mark.parametrize("generate", [floors.rooms, floors.caves])
def test_generated_floors_are_seeded_and_have_a_long_way_across(generate):
    assert generate(1) == generate(1) != generate(2)
    assert all(anyplan.solve(generate(seed)).cost > 400 for seed in range(3))


def test_runs_stored_in_format_1_open_whole(tmp_path):
    shutil.copy(FORMAT_1, tmp_path / store.FILE)
    with store.open_store(tmp_path) as opened:
        for each in list(opened.runs.values()):
            opened.add(each)
    assert FORMAT_1.stat().st_size > 0 and (tmp_path / store.FILE).read_bytes() == 2 * FORMAT_1.read_bytes()


@pytest.mark.parametrize(
    "saved",
    [
        bytes.strip,
        lambda data: codecs.BOM_UTF8 + data.replace(b"\n", b"\r\n\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: data.strip() + bytes(9),
        lambda data: data + data[:5] + bytes(9),
        lambda data: data + data[:50],
    ],
)
def test_runs_that_an_editor_has_saved_or_a_power_cut_has_left_can_be_added_to(saved, tmp_path):
    (tmp_path / store.FILE).write_bytes(saved(FORMAT_1.read_bytes()))
    with store.open_store(tmp_path) as opened:
        opened.add(run("a", 0))
    assert len(store.read_runs(tmp_path)) == FORMAT_1.read_text().count("\n") + 1


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b'{"format": 2}\n', "format is 2"),
        (b"\n{]\n", "line 2"),
        (b"my notes", "line 1"),
        (FORMAT_1.read_bytes().replace(b"\n", b" "), "line 1"),
    ],
    ids=["newer", "damaged", "no runs", "joined"],
)
def test_a_store_that_cannot_be_read_is_left_alone(data, words, tmp_path):
    (tmp_path / store.FILE).write_bytes(data)
    with pytest.raises(InputError, match=words), store.open_store(tmp_path):
        pass
    assert (tmp_path / store.FILE).read_bytes() == data


@pytest.mark.parametrize(
    ("line", "length"),
    [(BOARD, None), (f"14 {BOARD}", None), (f"{BOARD} 57", 57), (f"1,{BOARD.replace(' ', ';')}\t57 # first", 57)],
)
def test_korfs_lines_in_their_several_forms(line, length, tmp_path):
    (tmp_path / "korf").write_text(f"\r\n{line}\r\n", "utf-16")
    assert read_korf(tmp_path / "korf") == [(list(map(int, BOARD.split())), length)]


@pytest.mark.parametrize("line", [BOARD[3:], f"1 {BOARD} 57 3", BOARD.replace("14 13", "13 14")])
def test_a_line_that_is_no_solvable_board_is_named(line, tmp_path):
    (tmp_path / "korf").write_text(f"{BOARD}\n{line}")
    with pytest.raises(InputError, match="korf, line 2"):
        read_korf(tmp_path / "korf")
