"""The cases of `anyplan load`: what they report and how they judge, but never how the planner fares in them."""

import json
import math
import re
import sys
from pathlib import Path

import pytest

from anyplan.bench.load import bystander, memory_cases, stall_cases
from anyplan.bench.load.bystander import judge_lateness
from anyplan.bench.load.footprint import Footprint
from anyplan.cli.main import main
from anyplan_protocol import ConnectionLost


def load(capfd, scenario, *cases):
    code = main(["load", scenario, *(f"--case={case}" for case in cases), "--workers", "1", "--json"])
    printed = capfd.readouterr()
    return code, json.loads(printed.out), printed.err


@pytest.fixture
def patient_searches(monkeypatch):
    monkeypatch.setattr(memory_cases, "_DEADLINE_MS", 60_000)
    monkeypatch.setitem(memory_cases._SMALL_SEARCH, "deadline_ms", 60_000)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_memory_case_reports_its_peak_and_passes_within_the_allowance(capfd, monkeypatch, patient_searches):
    monkeypatch.setattr(memory_cases, "ALLOWED_OVER_BUDGET_MB", math.inf)
    code, outcomes, words = load(capfd, "memory", "large-platform")
    assert (code, list(outcomes), words.splitlines()[0]) == (0, ["large-platform"], "large-platform: ok")
    figures = outcomes["large-platform"]
    assert figures["right_result"] is figures["small_search_succeeds"] is figures["ok"] is True
    assert min(figures["idle_mb"], figures["peak_over_idle_mb"]) > 0
    assert figures["peak_over_budget_mb"] == pytest.approx(figures["peak_over_idle_mb"] - 64, abs=0.11)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    ("over_mb", "is_right", "verdict"), [(48, True, (0, "ok")), (48.1, True, (1, "FAILED")), (0, False, (1, "FAILED"))]
)
def test_a_high_peak_or_a_wrong_result_fails_a_memory_case(
    capfd, monkeypatch, patient_searches, over_mb, is_right, verdict
):
    case = memory_cases._under_server_budget(64, lambda scene: {"right_result": is_right})
    monkeypatch.setitem(memory_cases.CASES, "idle", case)
    monkeypatch.setattr(Footprint, "peak_over_idle_mb", lambda footprint: 64 + over_mb)
    code, outcomes, words = load(capfd, "memory", "idle")
    assert (code, words.splitlines()[0].removeprefix("idle: ")) == verdict
    assert (outcomes["idle"]["peak_over_budget_mb"], outcomes["idle"]["small_search_succeeds"]) == (over_mb, True)


@pytest.mark.parametrize(("allowed_ms", "verdict"), [(math.inf, (0, True)), (-bystander.DEADLINE_MS, (1, False))])
def test_a_stall_case_is_judged_by_a_bystanders_lateness(capfd, monkeypatch, allowed_ms, verdict):
    """Every machine keeps to the first allowance. The second would need an answer in no time."""
    monkeypatch.setattr(bystander, "ALLOWED_LATENESS_MS", allowed_ms)
    code, outcomes, _ = load(capfd, "stalls", "missing-map")
    figures = outcomes["missing-map"]
    assert (code, figures["ok"]) == verdict
    assert figures["right_result"] is True
    assert figures["answers_timed"] >= 1
    assert -bystander.DEADLINE_MS < figures["median_lateness_ms"] <= figures["worst_lateness_ms"]


@pytest.mark.parametrize(("worst", "is_right", "ok"), [(15, True, True), (15.1, True, False), (0, False, False)])
def test_one_late_or_wrong_answer_fails_a_stall_case(worst, is_right, ok):
    figures = judge_lateness([-1, worst, -2], is_right)
    assert (figures["median_lateness_ms"], figures["worst_lateness_ms"], figures["ok"]) == (-1, worst, ok)


def test_a_lost_server_fails_its_case_and_the_rest_still_run(capfd, monkeypatch):
    def lose_the_server(flags):
        raise ConnectionLost("it is gone")

    monkeypatch.setitem(stall_cases.CASES, "first", lose_the_server)
    monkeypatch.setitem(stall_cases.CASES, "second", lambda flags: {"ok": True})
    code, outcomes, _ = load(capfd, "stalls", "first", "second")
    assert (code, outcomes["first"]["failure"]) == (1, "it is gone")
    assert [figures["ok"] for figures in outcomes.values()] == [False, True]


def test_away_from_linux_the_memory_cases_say_that_they_need_it(capfd, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    code, outcomes, _ = load(capfd, "memory")
    assert (code, list(outcomes)) == (0, list(memory_cases.CASES))
    assert all(figures["ok"] is None and "Linux" in figures["skipped"] for figures in outcomes.values())


@pytest.mark.parametrize(("scenario", "cause"), [("memory", "did you mean 'kept-plans'"), ("soak", "has no cases")])
def test_a_case_that_the_scenario_lacks_is_refused(capfd, scenario, cause):
    code, error, _ = load(capfd, scenario, "kept-plan")
    assert code == 2
    assert cause in error["message"]


def test_the_manual_lists_every_case():
    page = (Path(__file__).parents[2] / "docs" / "benchmarks.md").read_text("utf-8")
    section = page.partition("\n## Under hard use\n")[2].partition("\n## ")[0]
    lists = "".join(re.findall(r"^- .*", section, re.M))
    assert set(re.findall(r"`([a-z-]+)`", lists)) == {*memory_cases.CASES, *stall_cases.CASES}
